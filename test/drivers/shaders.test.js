import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../../scripts/run.js';
import { listShaders } from './shaders.js';

const squeeze = (line) => line.replace(/\/\/.*/, '').trim();

test('the shaders that naga is given hold every line of WGSL that the library has', async () => {
  const seen = new Set();
  for (const { code } of await listShaders()) for (const line of code.split('\n')) seen.add(line);
  const generated = new Set([...seen].map(squeeze));
  const files = readdirSync(join(root, 'shaders'), { recursive: true }).filter((name) => name.endsWith('.wgsl'));
  const missed = files.flatMap((name) =>
    readFileSync(join(root, 'shaders', name), 'utf8')
      // Only WebAssembly has float64, so no device is ever given such a line.
      .replace(/#if \$\{double\}\n.*/g, '')
      .split('\n')
      .map(squeeze)
      // Directives and values do not come out as they went in.
      .filter((line) => !/^#|\$\{/.test(line) && !generated.has(line))
      .map((line) => `${name}: ${line}`),
  );
  expect(missed, 'add the option that reaches these to test/drivers/shaders.js').toEqual([]);
});
