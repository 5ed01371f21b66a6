// The morph targets of a smoothed primitive.
import type { Document, Primitive } from '@gltf-transform/core';
import type { Attribute } from '../../mesh/mesh.js';
import { findTurns, turnNormals } from '../../mesh/turns.js';
import { gatherRows, numberRows } from '../geometry/rows.js';
import { arrayOf, createAccessor, gatherFloats, joinIndices, joinValues, type Part } from './primitives.js';
import { interpolate, type Sources } from './resample.js';

/** The most that the index of a sparse row takes. */
const INDEX_BYTES = 4;

/** What the targets of one mesh's parts have in common. */
export interface Morphs {
  /** Whether the file stored any of them sparsely, so that its readers must know how. */
  areSparse: boolean;
  /** For each part that had no normals, and each target that moves it: what `findTurns` gives for its vertices. */
  turns: Map<Part, (Attribute | undefined)[]>;
}

/** Copies of a vertex that move together turn together. */
function turnsOf(indices: Uint32Array, rest: Float64Array, offsets: Float64Array): Float32Array {
  const { numbers, firstRows } = numberRows([rest, offsets].map((values) => ({ size: 3, values })));
  const values = findTurns(indices, rest, offsets, numbers, firstRows.length);
  return new Float32Array(gatherRows({ size: 9, values }, numbers));
}

export function prepareMorphs(parts: readonly Part[]): Morphs {
  const targets = parts.flatMap(({ primitive }) => primitive.listTargets());
  const areSparse = targets.some((target) => target.listAttributes().some((accessor) => accessor.getSparse()));
  const bare = parts.filter((part) => part.targets.length > 0 && !part.attributes.has('NORMAL'));
  const turns = new Map(bare.map((part): [Part, Attribute[]] => [part, []]));
  if (bare.length === 0) return { areSparse, turns };
  const join = (setOf: (part: Part) => Part['attributes'] | undefined): Float64Array =>
    joinValues(parts.map((part) => ({ vertexCount: part.vertexCount, given: setOf(part)?.get('POSITION') }))).values;
  const [rest, { indices }] = [join((part) => part.attributes), joinIndices(parts)];
  for (let i = 0; bare.some((part) => i < part.targets.length); i++) {
    const offsets = join((part) => part.targets[i]);
    if (offsets.length === 0) continue;
    const values = turnsOf(indices, rest, offsets);
    let first = 0;
    for (const part of parts) {
      const [own, rows] = [turns.get(part), values.subarray(9 * first, 9 * (first += part.vertexCount))];
      if (own) own[i] = { size: 9, values: rows };
    }
  }
  return { areSparse, turns };
}

function isSmallerSparse(size: number, values: Float32Array): boolean {
  let rows = 0;
  for (let i = 0; i < values.length; i++) {
    if (values[i] === 0) continue;
    rows++;
    i += size - 1 - (i % size);
  }
  return rows * (size * values.BYTES_PER_ELEMENT + INDEX_BYTES) < values.byteLength;
}

/**
 * Gives `fine`, which has its normals, a part's targets at the fine vertices `rows`, which have these sources.
 * `subdivided` has the offsets that are not to be interpolated, for all of the mesh's fine vertices.
 */
export function addTargets(
  document: Document,
  fine: Primitive,
  part: Part,
  { sources, rows }: { sources: Sources; rows: ArrayLike<number> },
  { areSparse, turns }: Morphs,
  subdivided?: readonly Map<string, Attribute>[],
): void {
  const normals = fine.getAttribute('NORMAL');
  for (const [i, old] of part.primitive.listTargets().entries()) {
    const target = document.createPrimitiveTarget(old.getName());
    const set = (semantic: string, size: number, values: Float32Array<ArrayBuffer>): void => {
      const accessor = createAccessor(document, size, values);
      target.setAttribute(semantic, accessor.setSparse(areSparse && isSmallerSparse(size, values)));
    };
    for (const [semantic, offsets] of part.targets[i]) {
      if (!subdivided?.[i].has(semantic)) set(semantic, offsets.size, interpolate(offsets, sources));
    }
    // A target also moves the edge of a neighbouring primitive that has no offsets of its own.
    for (const [semantic, offsets] of subdivided?.[i] ?? []) set(semantic, 3, gatherFloats(offsets, rows));
    // A viewer shades a primitive without normals by its faces as they move, so the normals that it gains must move too.
    const turn = turns.get(part)?.[i];
    if (turn && normals && !target.getAttribute('NORMAL'))
      set('NORMAL', 3, turnNormals(arrayOf(normals), interpolate(turn, sources)));
    fine.addTarget(target);
  }
}
