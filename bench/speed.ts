// npm run bench -- [FILE] [--level N] [--rounds N] [--only node|chromium] [--quick]
import { once } from 'node:events';
import { mkdir, writeFile } from 'node:fs/promises';
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { parentPort, Worker } from 'node:worker_threads';
import type { Page } from 'puppeteer';
import { runManifold, type ManifoldJob, type RunManifold } from './speed/manifold-thread.js';
import type { PageJob } from './speed/page.js';
import { plot } from './speed/plot.js';
import { runSuite, type SuiteResult } from './speed/suite.js';
import { importScript, openNappingGpu } from './support/host.js';
import { loadModel, type Model } from './support/models.js';
import { figure, table } from './support/table.js';

type Settings = Pick<PageJob, 'level' | 'rounds' | 'quick'>;

async function inNode(model: Model, settings: Settings): Promise<SuiteResult> {
  const gpu = await openNappingGpu();
  const onProgress = (title: string): void => console.error(`Node: ${title}…`);
  const worker = new Worker(process.argv[1], { argv: ['speed'] });
  const runInWorker: RunManifold = async (job) => {
    worker.postMessage(job);
    return (await once(worker, 'message'))[0] as boolean;
  };
  const result = await runSuite({ ...settings, model, device: gpu.device, runManifold: runInWorker, onProgress });
  await worker.terminate();
  return { ...result, adapter: gpu.description };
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

function print(place: string, { adapter, sections }: SuiteResult): void {
  console.log(`\n## ${place}; WebGPU on ${adapter}`);
  for (const { title, rows } of sections) {
    const cells = rows.map(({ label, milliseconds, speedUp, note }) => [
      label,
      milliseconds ?? '',
      note ?? (speedUp ? `${figure(speedUp)} times Manifold's speed` : ''),
    ]);
    console.log(`\n${table([[title, 'ms', ''], ...cells])}`);
  }
}

export async function run(args: string[]): Promise<void> {
  // The same program is Manifold's thread.
  while (parentPort) parentPort.postMessage(await runManifold((await once(parentPort, 'message'))[0] as ManifoldJob));
  const text = { type: 'string' } as const;
  const options = { level: text, rounds: text, only: text, quick: { type: 'boolean' } } as const;
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  const settings = { level: Number(values.level ?? 16), rounds: Number(values.rounds ?? 5), quick: values.quick };
  if (!Number.isInteger(settings.rounds) || settings.rounds < 1)
    throw new Error('--rounds must be a whole number above 0');
  const places = Object.entries({ Node: inNode, Chromium: inChromium }).filter(
    ([place]) => (values.only ?? place).toLowerCase() === place.toLowerCase(),
  );
  if (places.length === 0) throw new Error('--only must be node or chromium');
  const model = await loadModel(positionals[0]);
  // Node's software adapter comes with the browser too.
  const browsers = await importScript<{ installBrowser: () => Promise<string> }>('scripts/browser.js');
  process.env.APATCH_BROWSER = await browsers.installBrowser();

  const results: Record<string, SuiteResult> = {};
  for (const [place, measure] of places) print(place, (results[place] = await measure(model, settings)));
  const machine = { processor: cpus()[0]?.model, cores: cpus().length, node: process.version };
  await mkdir('out', { recursive: true });
  await writeFile('out/speed.json', JSON.stringify({ machine, ...settings, results }, null, 2));
  await writeFile('out/speed.svg', plot(results));
  console.log(`\nMedians of ${settings.rounds} interleaved rounds. Wrote out/speed.json and out/speed.svg.`);
}
