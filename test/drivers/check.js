// npm run check:gpu -- [FILE] [--only NAME,…] [--output FILE] [--level N] [--rounds N] [--quick]
import { mkdir, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { parseArgs } from 'node:util';
import { describeMachine, measureInNode, serveManifold } from '../../bench/speed/node.ts';
import { print, settingsOf, SPEED_FLAGS } from '../../bench/speed/report.ts';
import { openNappingGpu } from '../../bench/support/host.ts';
import { loadModel } from '../../bench/support/models.ts';
import { compareWithCpu, PARTS } from './comparisons.js';

function partsOf(only) {
  const all = [...PARTS, 'speed'];
  const parts = only?.split(',') ?? all;
  const unknown = parts.find((part) => !all.includes(part));
  if (unknown === undefined) return parts;
  throw new Error(`--only names ${JSON.stringify(unknown)}; the parts are ${all.join(', ')}`);
}

async function compare(device, parts) {
  const results = [];
  for await (const result of compareWithCpu(device, parts)) {
    if (result.part !== results.at(-1)?.part) console.error(`Comparing ${result.part}…`);
    for (const fault of result.faults) console.log(`FAILED ${result.name}: ${fault}`);
    results.push(result);
  }
  return results;
}

async function check(args) {
  const options = { ...SPEED_FLAGS, only: { type: 'string' }, output: { type: 'string', default: 'out/gpu.json' } };
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  const [parts, settings] = [partsOf(values.only), settingsOf(values)];
  const model = await loadModel(positionals[0]);
  const gpu = await openNappingGpu();
  const { device, description } = gpu;
  const { vendor, architecture, isFallbackAdapter } = device.adapterInfo;
  const hasTimestamps = device.features.has('timestamp-query');
  const adapter = { description, vendor, architecture, isSoftware: isFallbackAdapter, hasTimestamps };
  console.log(`WebGPU on ${description}, ${hasTimestamps ? 'with' : 'without'} timestamp queries`);

  const comparisons = await compare(device, parts);
  const failed = comparisons.filter(({ faults }) => faults.length > 0).length;
  const figures = { adapter, machine: describeMachine(), failed, comparisons };
  await mkdir(dirname(values.output), { recursive: true });
  try {
    if (parts.includes('speed')) {
      const speed = await measureInNode(gpu, model, settings);
      print('Node', speed);
      figures.speed = { ...settings, sections: speed.sections };
    }
  } finally {
    // A device that fails the comparisons may not last through the benchmark.
    await writeFile(values.output, JSON.stringify(figures, null, 2));
    console.log(`\n${comparisons.length - failed} of ${comparisons.length} comparisons pass. Wrote ${values.output}.`);
  }
  if (failed > 0) process.exitCode = 1;
}

await serveManifold();
try {
  await check(process.argv.slice(2));
} catch (error) {
  // The command line's advice does not apply here.
  console.error(error.message.replace(', or use --backend cpu', ''));
  process.exitCode = 2;
}
// Dawn keeps the process alive.
process.stdout.write('', () => process.exit());
