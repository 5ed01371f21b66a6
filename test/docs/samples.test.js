// Every js or ts block in the docs is a whole module, or an excerpt of an example that test/embedding runs.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { root } from '../../scripts/run.js';
import { useGpuPage } from '../support/gpu.js';
import { setGlobals } from './globals.js';
import { blocksIn } from './pages.js';

const GLOBALS = `
  declare const mesh: import('apatch').Mesh & { positions: number[]; indices: number[] };
  declare const surface: import('apatch').Surface;
  declare const bytes: Uint8Array;
  declare const device: GPUDevice;
  declare const canvas: HTMLCanvasElement;`;
/** JavaScript samples answer only for names that do not exist, which a run can miss. */
const UNKNOWN_NAMES = new Set([2304, 2305, 2307, 2459, 2552, 2614, 2724]);
const NEEDS_PAGE = /\b(device|canvas)\b|\b(document|navigator|window)\.\w/;

const folder = `out/docs-${process.pid}`;
const blocks = blocksIn('js', 'ts');
const samples = blocks
  .filter(({ excerptOf }) => !excerptOf)
  .map((block) => ({ ...block, file: `${folder}/${block.place.replace(/\W/g, '-')}.${block.language}` }));
const controls = [
  { file: `${folder}/control.ts`, code: "import { tessellate } from 'apatch'; tessellate(surface, { level: '8' });" },
  { file: `${folder}/unknown.js`, code: "import { none } from 'apatch'; export const later = () => none(other);" },
];
const needsPage = ({ code }) => NEEDS_PAGE.test(code.replace(/\/\/.*/g, '')) && !/from '(node:|webgpu')/.test(code);
const cases = (list) => list.map((block) => [block.place, block]);

beforeAll(() => {
  mkdirSync(join(root, folder), { recursive: true });
  writeFileSync(join(root, folder, 'globals.d.ts'), GLOBALS);
  for (const { file, code } of [...samples, ...controls]) writeFileSync(join(root, file), `${code}\nexport {};\n`);
});
afterAll(() => rmSync(join(root, folder), { recursive: true }));

test.each(cases(blocks.filter(({ excerptOf }) => excerptOf)))('%s is as in its example', (_, { code, excerptOf }) => {
  const unindented = (text) => text.replace(/^ +/gm, '');
  expect(excerptOf).toMatch(/^demo\/examples\//);
  expect(unindented(readFileSync(join(root, excerptOf), 'utf8'))).toContain(unindented(code));
});

describe('compiling', () => {
  let program;
  beforeAll(() => {
    const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile);
    const { options } = ts.parseJsonConfigFileContent(config, ts.sys, root);
    const files = ['src/modules.d.ts', 'demo/modules.d.ts', `${folder}/globals.d.ts`];
    program = ts.createProgram(
      [...files, ...[...samples, ...controls].map(({ file }) => file)].map((file) => join(root, file)),
      { ...options, allowJs: true, checkJs: true, noUnusedLocals: false, noUnusedParameters: false },
    );
  });

  function faultsOf({ file }) {
    const source = program.getSourceFile(join(root, file));
    const semantic = program.getSemanticDiagnostics(source);
    return [
      ...program.getSyntacticDiagnostics(source),
      ...semantic.filter(({ code }) => file.endsWith('.ts') || UNKNOWN_NAMES.has(code)),
    ].map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, ' '));
  }

  test.each(cases(samples))('%s', (_, sample) => expect(faultsOf(sample)).toEqual([]));

  test('a wrong type or name is noticed', () => {
    expect(controls.flatMap(faultsOf)).toEqual(
      ["'string'", "'none'", "'other'"].map((part) => expect.stringContaining(part)),
    );
  });
});

describe('running in Node', () => {
  // Samples may read model.obj, and write what they like.
  beforeAll(() => {
    process.chdir(join(root, folder));
    return () => process.chdir(root);
  });

  test.each(cases(samples.filter((sample) => !needsPage(sample))))('%s', async (_, { file }) => {
    await setGlobals();
    writeFileSync('model.obj', globalThis.bytes);
    for (const method of ['log', 'table']) vi.spyOn(console, method).mockImplementation(() => {});
    await import(join(root, file));
  });
});

describe('running in a page', () => {
  const page = useGpuPage('/test/docs/globals.js');

  test.each(cases(samples.filter(needsPage)))('%s', (_, { file }) => page.call('runInPage', `/${file}`));

  test('a misuse of the device is noticed', async () => {
    const url = 'data:text/javascript,device.createBuffer({ size: 4, usage: 0 })';
    await expect(page.call('runInPage', url)).rejects.toThrow(/usage/i);
  });
});
