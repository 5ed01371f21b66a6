// The morph targets of a smoothed primitive.
import type { Document, Primitive } from '@gltf-transform/core';
import { areaVector } from '../../math/triangle.js';
import { add, cross, dot, length, load, normalize, scale, sub, vec3 } from '../../math/vec3.js';
import type { Attribute } from '../../mesh/mesh.js';
import { gatherRows, numberRows } from '../geometry/rows.js';
import { arrayOf, createAccessor, gatherFloats, joinIndices, joinValues, type Part } from './primitives.js';
import { interpolate, type Sources } from './resample.js';

/** A smaller change of a normal is what rounding leaves of none. */
const LEAST_TURN = 1e-6;
/** The most that the index of a sparse row takes. */
const INDEX_BYTES = 4;

/** What the targets of one mesh's parts have in common. */
export interface Morphs {
  /** Whether the file stored any of them sparsely, so that its readers must know how. */
  areSparse: boolean;
  /** For each part that had no normals, and each target that moves it: what `findTurns` gives for its vertices. */
  turns: Map<Part, (Attribute | undefined)[]>;
}

const frames = [0, 1].map(() => ({ corners: [vec3(), vec3(), vec3()], normal: vec3(), duals: [vec3(), vec3()] }));
const sides = [vec3(), vec3()];
const d = vec3();

/**
 * For each vertex, the matrix that takes a normal to its change: the mean over its faces of their deformations' inverse
 * transposes, less the identity. It serves both sides of a crease, and is zero where nothing moves.
 */
function findTurns(indices: Uint32Array, rest: Float64Array, offsets: Float64Array): Attribute {
  const points = [rest, offsets].map((values) => ({ size: 3, values }));
  const { numbers, firstRows } = numberRows(points);
  const [sums, totals] = [new Float64Array(9 * firstRows.length), new Float64Array(firstRows.length)];
  const [before, after] = frames;
  for (let h = 0; h < indices.length; h += 3) {
    let shift = 0;
    for (let k = 0; k < 3; k++) {
      add(after.corners[k], load(before.corners[k], rest, 3 * indices[h + k]), load(d, offsets, 3 * indices[h + k]));
      shift += length(d);
    }
    const area = normalize(areaVector(before.normal, before.corners[0], before.corners[1], before.corners[2]));
    const newArea = normalize(areaVector(after.normal, after.corners[0], after.corners[1], after.corners[2]));
    for (let k = 0; k < 3; k++) totals[numbers[indices[h + k]]] += area;
    if (shift === 0 || area === 0 || newArea === 0) continue;
    // A normal's products with the two sides at rest are its coordinates in the dual basis, which the face carries along.
    for (let k = 0; k < 2; k++) {
      sub(sides[k], before.corners[k + 1], before.corners[0]);
      cross(after.duals[k], sub(d, after.corners[2 - k], after.corners[0]), after.normal);
      scale(after.duals[k], after.duals[k], 1 / dot(after.duals[k], sub(d, after.corners[k + 1], after.corners[0])));
    }
    // The face is taken to thicken as it grows, so that a uniform scale turns nothing.
    const growth = Math.sqrt(newArea / area);
    for (let i = 0; i < 9; i++) {
      const [row, column] = [Math.floor(i / 3), i % 3];
      const along = after.duals[0][row] * sides[0][column] + after.duals[1][row] * sides[1][column];
      const change = growth * along + after.normal[row] * before.normal[column] - +(row === column);
      for (let k = 0; k < 3; k++) sums[9 * numbers[indices[h + k]] + i] += area * change;
    }
  }
  const means = sums.map((sum, i) => sum && sum / totals[Math.floor(i / 9)]);
  return { size: 9, values: new Float32Array(gatherRows({ size: 9, values: means }, numbers)) };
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
    const values = findTurns(indices, rest, offsets).values as Float32Array;
    let first = 0;
    for (const part of parts) {
      const [own, rows] = [turns.get(part), values.subarray(9 * first, 9 * (first += part.vertexCount))];
      if (own) own[i] = { size: 9, values: rows };
    }
  }
  return { areSparse, turns };
}

/** The offsets that take each normal to its place under a target. */
function turnNormals(normals: ArrayLike<number>, turns: Float32Array): Float32Array<ArrayBuffer> {
  const offsets = new Float32Array(normals.length);
  const [normal] = sides;
  for (let at = 0; at < normals.length; at += 3) {
    for (let k = 0; k < 3; k++) d[k] = normal[k] = normals[at + k];
    for (let i = 0; i < 9; i++) d[Math.floor(i / 3)] += turns[3 * at + i] * normal[i % 3];
    if (normalize(d) > 0 && length(sub(d, d, normal)) > LEAST_TURN) offsets.set(d, at);
  }
  return offsets;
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
