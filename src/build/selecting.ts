// The option `selection`. It stands apart so that `apatch/lean` carries none of it.
import { ApatchError } from '../errors.js';
import type { CheckedMesh } from '../mesh/validate.js';
import { badOption } from '../options.js';
import type { Scheme } from '../schemes/scheme.js';
import { selective } from '../schemes/selective.js';
import { selectiveSurvey } from '../survey/selection.js';
import type { Builder } from './builder.js';
import { interpolating, type Data } from './interpolating.js';

/** One byte for each triangle, or undefined if all are selected. */
export function checkSelection(selection: unknown, { indices, polygonStarts }: CheckedMesh): Uint8Array | undefined {
  if (selection === undefined) return undefined;
  const given = selection as ArrayLike<unknown>;
  if (typeof given !== 'object' || !Number.isInteger(given?.length)) {
    throw badOption('selection', 'an array with true or false for each face', selection);
  }
  const mask = new Uint8Array(indices.length / 3);
  const starts = given.length === mask.length ? undefined : polygonStarts;
  if (given.length !== (starts ? starts.length - 1 : mask.length)) {
    const faces = `${starts ? `${starts.length - 1} polygons of ` : ''}${mask.length} triangles`;
    throw new ApatchError('invalid-option', `selection has ${given.length} entries, but the mesh has ${faces}`);
  }
  for (let i = 0; i < given.length; i++) {
    const value = given[i];
    if (value === 1 || value === true) mask.fill(1, starts?.[i] ?? i, starts?.[i + 1] ?? i + 1);
    else if (value !== 0 && value !== false) throw badOption(`selection[${i}]`, 'true, false, 1 or 0', value);
  }
  return mask.includes(0) ? mask : undefined;
}

/** `whole` is the scheme's builder for meshes with no selection. */
export function selecting(whole: Builder<Data>, scheme: Scheme): Builder<Data> {
  const partial = interpolating(selective(scheme), [], selectiveSurvey);
  return {
    ...whole,
    build: (input, settings, options) => (settings.selection ? partial : whole).build(input, settings, options),
    restore: (data) => (data.table.net.settings.selection ? partial : whole).restore(data),
  };
}
