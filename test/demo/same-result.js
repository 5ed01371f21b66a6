import { expect } from 'vitest';
import { measure } from '../support/measure.js';
import { openMesh } from './readers.js';
import { expectSameMesh, runCode, runCommand } from './recipes.js';

/** The browser's sines may differ from Node's in the last bit, and settle a tie between triangles the other way. */
function expectSameShape(made, saved) {
  expect(made.indices.length / saved.indices.length).toBeCloseTo(1, 1);
  expect(measure(made).volume / measure(saved).volume).toBeCloseTo(1, 3);
}

/**
 * Saves the result as OBJ, and expects the same triangles from its code, and from its command if it should have one.
 * They read `files`, or else the input that the page offers. Returns the saved mesh.
 */
export async function expectRecipes(gallery, { command, files, hasSines }) {
  const saved = await openMesh(await gallery.exported('OBJ'));
  if (await gallery.page.$('#input:not([hidden])')) files ??= (await gallery.exported('Save the input')).files;
  (hasSines ? expectSameShape : expectSameMesh)(await runCode(gallery, files), saved);
  expect((await gallery.text('#command pre')) !== '').toBe(command);
  if (command) expectSameMesh(await openMesh(await runCommand(gallery, files)), saved);
  return saved;
}
