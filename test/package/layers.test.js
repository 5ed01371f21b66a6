import { join } from 'node:path';
import { ESLint } from 'eslint';
import tseslint from 'typescript-eslint';
import { expect, test } from 'vitest';
import { root } from '../../scripts/run.js';

// The project's own configuration, less the rules that need the file to exist.
const eslint = new ESLint({
  cwd: root,
  overrideConfig: tseslint.configs.disableTypeChecked,
  ruleFilter: ({ ruleId }) => ['apatch/layers', 'no-restricted-globals'].includes(ruleId),
});

async function complaints(file, code) {
  const [{ messages }] = await eslint.lintText(code, { filePath: join(root, 'src', file) });
  return messages.map(({ message }) => message);
}

test.each([
  ['mesh/a.ts', "import { pn } from '../schemes/pn/index.js';", 'mesh may not import schemes'],
  ['math/a.ts', "import type { Net } from '../mesh/net.js';", 'math may not import mesh'],
  ['math/a.ts', "type Net = import('../mesh/net.js').Net;", 'math may not import mesh'],
  ['schemes/pn/a.ts', "export * from '../../surface/surface.js';", 'schemes may not import surface'],
  ['sample/a.ts', "import '../schemes/index.js';", 'sample may not import schemes'],
  ['backend/cpu/a.ts', "await import('../gpu/index.js');", 'backend/cpu may not import backend/gpu'],
  ['three/a.ts', "export { readSource } from '../babylon/input.js';", 'three may not import babylon'],
  ['io/a.ts', "import '../index.js';", 'io may not import index'],
  ['io/a.ts', "import 'apatch/webgpu';", 'not an entry point'],
  ['io/a.ts', "import 'node:fs';", 'Only src/cli may import node:fs'],
  ['mesh/a.ts', "import 'path';", 'Only src/cli may import path'],
  ['adapter/a.ts', "import 'three/webgpu';", 'Only src/three may'],
  ['generate/a.ts', "import '../../demo/models/shapes.js';", 'nothing from outside'],
  ['utils/a.ts', 'export {};', 'Give utils a layer'],
  ['surface/a.ts', 'process.exit();', "'process'"],
  ['io/a.ts', 'Buffer.alloc(1);', "'Buffer'"],
  ['backend/gpu/a.ts', 'document.body;', "'document'"],
  ['backend/gpu/a.ts', 'navigator.gpu;', "'navigator'"],
])('%s may not hold %s', async (file, code, message) => {
  expect(await complaints(file, code)).toEqual([expect.stringContaining(message)]);
});

test.each([
  ['schemes/pn/a.ts', "import '../../mesh/net.js'; import '../../../shaders/cubic.wgsl?raw';"],
  ['math/a.ts', "import './io/index.js'; performance.now();"],
  ['cli/a.ts', "import 'node:fs'; import '../index.js'; process.exit();"],
])('%s may hold %s', async (file, code) => {
  expect(await complaints(file, code)).toEqual([]);
});
