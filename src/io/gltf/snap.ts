// Draco usually rounds each primitive to a grid of its own, which parts primitives that met. Smoothing would widen
// those hairlines into holes, so vertices that are within the rounding of each other are put back together.
import type { Accessor, Document } from '@gltf-transform/core';
import type { KHRDracoMeshCompression } from '@gltf-transform/extensions';
import { boundsOf } from '../../math/bounds.js';
import { DRACO } from './check.js';

/** Bits per coordinate, the encoders' defaults first. */
const LIKELY_BITS = [14, 11, 12, 13, 15, 16, 10, 9, 8];
/** Cells this many steps wide seldom send the search next door. */
const CELL = 8;

/** The spacing of the grid that spans these points and on which they all lie, or 0 if there is none. */
function findStep(points: Float32Array): number {
  const { min, max } = boundsOf(points);
  const span = Math.max(max[0] - min[0], max[1] - min[1], max[2] - min[2]);
  const steps = LIKELY_BITS.map((bits) => span / (2 ** bits - 1));
  const fits = (step: number): boolean =>
    points.every((value, i) => {
      const cells = (value - min[i % 3]) / step;
      return Math.abs(cells - Math.round(cells)) < 0.1;
    });
  return steps.find(fits) ?? 0;
}

interface Point {
  points: Float32Array;
  at: number;
  step: number;
}

const cellKey = (i: number, j: number, k: number): number =>
  (Math.imul(i, 73856093) ^ Math.imul(j, 19349663) ^ Math.imul(k, 83492791)) >> 2;

/** The nearest point of another primitive that may have been the same point before rounding. */
function findTwin({ points, at, step }: Point, cells: ReadonlyMap<number, Point[]>, width: number): Point | undefined {
  const [x, y, z] = [points[at] / width, points[at + 1] / width, points[at + 2] / width];
  const margin = 1.1 / CELL;
  let twin;
  let nearest = Infinity;
  for (let i = Math.floor(x - margin), n = 0; n < 2 && i <= x + margin; i++, n++) {
    for (let j = Math.floor(y - margin), m = 0; m < 2 && j <= y + margin; j++, m++) {
      for (let k = Math.floor(z - margin), l = 0; l < 2 && k <= z + margin; k++, l++) {
        for (const other of cells.get(cellKey(i, j, k)) ?? []) {
          let gap = 0;
          for (let axis = 0; axis < 3; axis++)
            gap = Math.max(gap, Math.abs(other.points[other.at + axis] - points[at + axis]));
          if (gap < nearest && gap <= 0.55 * (step + other.step)) [twin, nearest] = [other, gap];
        }
      }
    }
  }
  return twin;
}

/** Takes the positions of one mesh's Draco primitives, and changes them in place. */
export function snapTogether(positions: readonly Accessor[]): void {
  const arrays = [...new Set(positions)]
    .map((accessor): unknown => accessor.getArray())
    .filter((array) => array instanceof Float32Array);
  const steps = arrays.length > 1 ? arrays.map(findStep) : [];
  const width = CELL * steps.reduce((largest, step) => Math.max(largest, step), 0);
  const cells = new Map<number, Point[]>();
  for (const [primitive, points] of width > 0 ? arrays.entries() : []) {
    const own = Array.from({ length: points.length / 3 }, (_, i) => ({ points, at: 3 * i, step: steps[primitive] }));
    const unmatched = own.filter((point) => {
      const twin = findTwin(point, cells, width);
      if (twin) points.set(twin.points.subarray(twin.at, twin.at + 3), point.at);
      return !twin;
    });
    for (const point of unmatched) {
      const [i, j, k] = [0, 1, 2].map((axis) => Math.floor(points[point.at + axis] / width));
      const cell = cells.get(cellKey(i, j, k)) ?? [];
      // A tiny primitive beside a huge one crowds a cell, and must not make the search quadratic.
      if (cell.length < 64) cells.set(cellKey(i, j, k), [...cell, point]);
    }
  }
}

/** For a document that somebody else has read, and will write: neither Draco's last rounding nor its next may part a mesh. */
export function keepDracoClosed(document: Document): void {
  const root = document.getRoot();
  const draco = root.listExtensionsUsed().find(({ extensionName }) => extensionName === DRACO);
  const meshes = root.listMeshes().filter((mesh) => mesh.listPrimitives().length > 1);
  if (!draco || meshes.length === 0) return;
  for (const mesh of meshes) snapTogether(mesh.listPrimitives().flatMap((each) => each.getAttribute('POSITION') ?? []));
  // With no bits Draco does not round.
  (draco as KHRDracoMeshCompression).setEncoderOptions({ quantizationBits: { POSITION: 0 } });
}
