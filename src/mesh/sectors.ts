import { groupByKey, type Lists } from '../math/lists.js';
import { next, previous } from './edges.js';
import type { Faces } from './faces.js';

/** A marked crease parts the sector from one that was given the same normal, so that normal is of no use. */
export const CREASED = 1;
/** The sector goes all the way round a marked corner. */
export const POINTED = 2;

/** A sector is a fan of corners round a vertex, from crease to crease or all the way. It has one normal. */
export interface Sectors {
  sectorCount: number;
  /** The sector of each corner. */
  sectorOf: Int32Array;
  /** Each sector's corners, counter-clockwise. */
  sectorCorners: Lists;
  /** Vertex v has sectors `vertexSectors[v]` up to `vertexSectors[v + 1]`. */
  vertexSectors: Int32Array;
  /** Per sector: 0, CREASED or POINTED. Absent if the mesh has no marks. */
  sectorMarks?: Uint8Array;
}

/** With `breaks`, a sector also starts at each corner that it marks. */
export function findSectors({ corners, vertexCount }: Faces, twins: Int32Array, breaks?: Uint8Array): Sectors {
  const around = groupByKey(corners, vertexCount);
  const sectorOf = new Int32Array(corners.length).fill(-1);
  const starts = new Int32Array(corners.length + 1);
  const items = new Int32Array(corners.length);
  const vertexSectors = new Int32Array(vertexCount + 1);
  let sectorCount = 0;
  let count = 0;
  for (let v = 0; v < vertexCount; v++) {
    for (let i = around.starts[v]; i < around.starts[v + 1]; i++) {
      const seed = around.items[i];
      if (sectorOf[seed] >= 0) continue;
      let h = seed;
      while (twins[h] >= 0 && !breaks?.[h] && next(twins[h]) !== seed) h = next(twins[h]);
      for (const first = h; h >= 0 && sectorOf[h] < 0 && (h === first || !breaks?.[h]); h = twins[previous(h)]) {
        sectorOf[h] = sectorCount;
        items[count++] = h;
      }
      starts[++sectorCount] = count;
    }
    vertexSectors[v + 1] = sectorCount;
  }
  return { sectorCount, sectorOf, sectorCorners: { starts: starts.slice(0, sectorCount + 1), items }, vertexSectors };
}
