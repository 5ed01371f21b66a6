import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../../scripts/run.js';
import { faultsIn } from './expectations.js';
import { generateShaders } from './shaders.js';

/** It answers any call with more of the same, but for what is given. */
const obliging = (given = {}) =>
  new Proxy(given, { get: (_, key) => (key in given || key === 'then' ? given[key] : () => obliging()) });

const squeeze = (line) => line.replace(/\/\/.*/, '').trim();

test('the shaders that naga is given hold every line of WGSL that the library has', async () => {
  const seen = new Set();
  const device = obliging({
    lost: new Promise(() => {}),
    limits: { maxBufferSize: 2 ** 28, maxStorageBufferBindingSize: 2 ** 27, maxComputeWorkgroupsPerDimension: 65535 },
    queue: obliging({ onSubmittedWorkDone: async () => {} }),
    popErrorScope: async () => null,
    createBuffer: (descriptor) => ({ ...descriptor, destroy() {} }),
    createShaderModule: ({ code }) => code.split('\n').forEach((line) => seen.add(line)),
  });
  const results = [];
  for await (const result of generateShaders(device)) results.push(result);
  expect(faultsIn(results)).toEqual([]);

  const generated = new Set([...seen].map(squeeze));
  const files = readdirSync(join(root, 'shaders'), { recursive: true }).filter((name) => name.endsWith('.wgsl'));
  const missed = files.flatMap((name) =>
    readFileSync(join(root, 'shaders', name), 'utf8')
      .split('\n')
      .map(squeeze)
      // Directives and values do not come out as they went in.
      .filter((line) => !/^#|\$\{/.test(line) && !generated.has(line))
      .map((line) => `${name}: ${line}`),
  );
  expect(missed, 'add the option that reaches these to test/drivers/shaders.js').toEqual([]);
});
