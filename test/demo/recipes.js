// Runs the code and the command that the gallery shows, with the built package, as a user who copied them would.
import { copyFileSync, mkdirSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { root } from '../../scripts/run.js';
import { buildCli, CLI, workspace } from '../cli/support.js';
import { unpack } from './readers.js';

let building;

/** The command's output file. */
export async function runCommand(gallery, files) {
  await (building ??= buildCli());
  const command = await gallery.text('#command pre');
  const folder = workspace(files);
  const line = command.replace(/^npx apatch/, `'${process.execPath}' '${CLI}'`);
  const { code, stdout, stderr } = await folder.start('sh', ['-c', line]);
  expect(code, stderr).toBe(0);
  const name = /-o (\S+)/.exec(command)[1];
  return { ...unpack(name, folder.bytes(name)), said: stdout + stderr };
}

/** The value of an expression after the code, by default the mesh that it makes. */
export async function runCode(gallery, files, value = '{ positions: [...positions], indices: [...indices] }') {
  await (building ??= buildCli());
  const save = `(await import('node:fs')).writeFileSync('value.json', JSON.stringify(${value}));`;
  const folder = workspace({ ...files, 'code.mjs': `${await gallery.text('#code pre')}\n${save}` });
  mkdirSync(folder.path('node_modules/apatch'), { recursive: true });
  copyFileSync(join(root, 'package.json'), folder.path('node_modules/apatch/package.json'));
  symlinkSync(dirname(CLI), folder.path('node_modules/apatch/dist'));
  for (const name of ['pngjs', 'jpeg-js'])
    symlinkSync(join(root, 'node_modules', name), folder.path(`node_modules/${name}`));
  const { code, stderr } = await folder.start(process.execPath, ['code.mjs']);
  expect(code, stderr).toBe(0);
  return JSON.parse(folder.text('value.json'));
}

/** The same triangles in the same order, to the digits that files keep. */
export function expectSameMesh(a, b, within = 1e-4) {
  expect(a.indices.length).toBe(b.indices.length);
  const gap = (i, k) => Math.abs(a.positions[3 * a.indices[i] + k] - b.positions[3 * b.indices[i] + k]);
  expect(a.indices.reduce((most, _, i) => Math.max(most, gap(i, 0), gap(i, 1), gap(i, 2)), 0)).toBeLessThan(within);
}
