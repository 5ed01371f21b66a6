// npm run bench -- [FILE…] [--level N] [--rounds N] [--only levels|ceiling|node|chromium] [--quick]
import { mkdir, writeFile } from 'node:fs/promises';
import { parseArgs } from 'node:util';
import type { Page } from 'puppeteer';
import { printCeilings, timeCeilings, type CeilingTimes } from './speed/kernels.js';
import { printLevels, timeLevels, type ModelTimes } from './speed/levels.js';
import { describeMachine, measureInNode, serveManifold, withManifold } from './speed/node.js';
import type { PageJob } from './speed/page.js';
import { plot } from './speed/plot.js';
import { print, settingsOf, SPEED_FLAGS, type Settings } from './speed/report.js';
import type { SuiteResult } from './speed/suite.js';
import { importScript, openNappingGpu } from './support/host.js';
import { loadModel, loadModels, type Model } from './support/models.js';

const inNode = async (model: Model, settings: Settings): Promise<SuiteResult> =>
  measureInNode(await openNappingGpu(), model, settings);

async function atLevels(paths: string[], levels: number[], rounds = 5): Promise<ModelTimes[]> {
  const [models, { device, description }] = [await loadModels(paths), await openNappingGpu()];
  const results = await withManifold((runManifold) => timeLevels(models, { device, runManifold, levels, rounds }));
  console.log(`## The whole job in Node; WebGPU on ${description}`);
  printLevels(results, levels);
  return results;
}

async function againstCeilings(paths: string[], { level = 16, rounds = 5 }: Settings): Promise<CeilingTimes[]> {
  const [models, { device, description }] = [await loadModels(paths), await openNappingGpu()];
  const results = await timeCeilings(models, device, level, rounds);
  console.log(`\n## Every patch again at level ${level}; WebGPU on ${description}`);
  printCeilings(results);
  return results;
}

async function inChromium({ name, positions, indices }: Model, settings: Settings): Promise<SuiteResult> {
  console.error('Chromium…');
  type Open<T> = (url?: string) => Promise<T & { close: () => Promise<void> }>;
  const { serveSources } = await importScript<{ serveSources: Open<{ blankPage: string }> }>('test/support/server.js');
  const { openPage } = await importScript<{ openPage: Open<{ page: Page }> }>('test/support/browser.js');
  const server = await serveSources();
  let session;
  try {
    const job: PageJob = { ...settings, name, positions: [...positions], indices: [...indices] };
    const call = `import('/bench/speed/page.ts').then((module) => module.runInPage(${JSON.stringify(job)}))`;
    session = await openPage(server.blankPage);
    return (await session.page.evaluate(call)) as SuiteResult;
  } finally {
    await session?.close();
    await server.close();
  }
}

export async function run(args: string[]): Promise<void> {
  await serveManifold();
  const options = { ...SPEED_FLAGS, only: { type: 'string' } } as const;
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  const settings = settingsOf(values);
  const places = Object.entries({ Node: inNode, Chromium: inChromium }).filter(
    ([place]) => (values.only ?? place).toLowerCase() === place.toLowerCase(),
  );
  const has = (part: string): boolean => (values.only ? values.only === part : !settings.quick);
  if (places.length === 0 && !has('levels') && !has('ceiling'))
    throw new Error('--only must be levels, ceiling, node or chromium');
  const model = await loadModel(positionals[0]);
  // Node's software adapter comes with the browser too.
  const browsers = await importScript<{ installBrowser: () => Promise<string> }>('scripts/browser.js');
  process.env.APATCH_BROWSER = await browsers.installBrowser();

  const levels = values.level ? [Number(values.level)] : [2, 4, 8, 16];
  const wholeJobs = has('levels')
    ? { levels, models: await atLevels(positionals, levels, settings.rounds) }
    : undefined;
  const ceilings = has('ceiling') ? await againstCeilings(positionals, settings) : undefined;
  const results: Record<string, SuiteResult> = {};
  for (const [place, measure] of places) print(place, (results[place] = await measure(model, settings)));
  await mkdir('out', { recursive: true });
  await writeFile(
    'out/speed.json',
    JSON.stringify({ machine: describeMachine(), ...settings, wholeJobs, ceilings, results }, null, 2),
  );
  if (places.length > 0) await writeFile('out/speed.svg', plot(results));
  console.log(
    `\nMedians of ${settings.rounds} interleaved rounds. Wrote out/speed.json${places.length > 0 ? ' and out/speed.svg' : ''}.`,
  );
}
