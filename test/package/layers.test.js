import { mkdtempSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ESLint } from 'eslint';
import tseslint from 'typescript-eslint';
import { describe, expect, onTestFinished, test } from 'vitest';
import { circles } from '../../scripts/circles.js';
import { root } from '../../scripts/run.js';

/** Lints a text as if it were a file, by the project's own configuration less the rules that need the file to exist. */
function linter(folder, rules) {
  const ruleFilter = ({ ruleId }) => rules.includes(ruleId);
  const eslint = new ESLint({ cwd: root, overrideConfig: tseslint.configs.disableTypeChecked, ruleFilter });
  return async (file, code) => {
    const [{ messages }] = await eslint.lintText(code, { filePath: join(root, folder, file) });
    return messages.map(({ message }) => message);
  };
}

const complaints = linter('src', ['apatch/layers', 'no-restricted-globals']);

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
  ['generate/a.ts', "import '../../bench/models/shapes.js';", 'nothing from outside'],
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

test.each([
  ['bench/a.ts', "import '../demo/models/figures.js';", ['bench may not import demo']],
  ['bench/speed/a.ts', "import type { Context } from '../../demo/page/context.js';", ['bench may not import demo']],
  ['demo/a.js', "await import('../test/support/fixtures.js');", ['demo may not import test']],
  ['demo/a.ts', "import '../bench/speed/suite.js'; import '../bench/models/shapes.js'; import './demo/a.js';", []],
])('around src, %s with %s is told %j', async (file, code, messages) => {
  const found = await linter('.', ['apatch/folders'])(file, code);
  expect(found).toEqual(messages.map((message) => expect.stringContaining(message)));
});

describe('a circle of imports', () => {
  /** A folder of the given files, and a function that lints one of them. */
  function projectOf(files) {
    const cwd = mkdtempSync(join(tmpdir(), 'apatch-circles-'));
    onTestFinished(() => rmSync(cwd, { recursive: true }));
    for (const [name, code] of Object.entries(files)) writeFileSync(join(cwd, name), code);
    const overrideConfig = {
      files: ['*.{js,ts}'],
      languageOptions: { parser: tseslint.parser },
      plugins: { apatch: { rules: { circles } } },
      rules: { 'apatch/circles': 'error' },
    };
    const eslint = new ESLint({ cwd, overrideConfigFile: true, overrideConfig });
    return { cwd, lint: async (name) => (await eslint.lintFiles(name))[0].messages.map(({ message }) => message) };
  }

  test.each([
    "import './a.js';",
    "import { a } from './a.ts';",
    "import type { A } from './a.js';",
    "import { type A } from './a.js';",
    "export * from './a.js';",
    "export * as a from './a.js';",
    "export type { A } from './a.js';",
    "const load = () => import('./a.js');",
    'const load = () => import(`./a.js`);',
    "type A = import('./a.js').A;",
    "type A = typeof import('./a.js');",
    "const quote = /[`']/; await import('./a.js');",
  ])('is named from both ends when %s closes it', async (code) => {
    const { lint } = projectOf({ 'a.ts': "import './b.js';", 'b.js': "import './c.js';", 'c.ts': code });
    expect(await lint('a.ts')).toEqual(['A circle of imports: a.ts → b.js → c.ts → a.ts.']);
    expect(await lint('c.ts')).toEqual(['A circle of imports: c.ts → a.ts → b.js → c.ts.']);
  });

  test.each([
    "import './c.js';",
    "import text from './a.ts?raw';",
    "// import './a.js';",
    'const text = `import "./a.js";`;',
    "import './missing.js'; import 'a.js';",
  ])('is not closed by %s', async (code) => {
    const { lint } = projectOf({ 'a.ts': "import './b.js'; import './c.js';", 'b.ts': code, 'c.ts': '' });
    expect([...(await lint('a.ts')), ...(await lint('b.ts'))]).toEqual([]);
  });

  test('is reported in its own files, and not in one that only leads to it', async () => {
    const { lint } = projectOf({ 'a.ts': "import './b.js';", 'b.ts': "import './b.js';" });
    expect(await lint('a.ts')).toEqual([]);
    expect(await lint('b.ts')).toEqual(['A circle of imports: b.ts → b.ts.']);
  });

  test('is gone once another of its files changes', async () => {
    const { cwd, lint } = projectOf({ 'a.ts': "import './b.js';", 'b.ts': "import './a.js';" });
    expect(await lint('a.ts')).toHaveLength(1);
    writeFileSync(join(cwd, 'b.ts'), '');
    utimesSync(join(cwd, 'b.ts'), 1, 1);
    expect(await lint('a.ts')).toEqual([]);
  });

  test.each([
    ['src/errors.ts', "import type { Mesh } from 'apatch';", 'src/index.ts'],
    ['bench/models/shapes.ts', "import './decimate.js';", 'bench/models/decimate.ts'],
    ['bench/support/table.ts', "import '../scale.js';", 'bench/scale.ts'],
    ['demo/page/dom.ts', "import '../main.js';", 'demo/main.ts'],
    ['scripts/run.js', "import './packages.js';", 'scripts/packages.js'],
    ['test/support/browser.js', "import './gpu.js';", 'test/support/gpu.js'],
  ])('is refused in %s', async (file, code, next) => {
    const found = await linter('.', ['apatch/circles'])(file, code);
    expect(found).toEqual([expect.stringContaining(`${file} → ${next} → `)]);
  });
});
