import { range } from '../../../math/lists.js';
import { store, vec3 } from '../../../math/vec3.js';
import { findSmoothTwins } from '../../../mesh/creases.js';
import type { Net } from '../../../mesh/net.js';
import { findSectors } from '../../../mesh/sectors.js';
import { cornerNormal } from '../../../mesh/corner-normal.js';
import type { Scaffold } from './scaffold.js';

/** The offsets of the two walls within a corner's normals. */
export const INNER_NORMAL = 0;
export const OUTER_NORMAL = 3;

export function takeNormals({ normals }: Scaffold, net: Net, offset: number): void {
  const normal = vec3();
  for (let h = 0; h < net.corners.length; h++) store(normals, 6 * h + offset, cornerNormal(normal, net, h));
}

/**
 * A scaffold of no thickness yet. A solid needs two sides, so the mesh is cut where it has not got them: at pinched
 * vertices, at the extra faces of an edge, at edges folded shut, and across one-sided strips.
 */
export function scaffoldOver(net: Net): Scaffold {
  const twins = findSmoothTwins(net, net, 180);
  const { sectorCount: vertexCount, sectorOf: corners, sectorCorners } = findSectors(net, twins);
  const anchors = sectorCorners.starts.slice(0, vertexCount).map((start) => sectorCorners.items[start]);
  const centres = new Float64Array(3 * vertexCount);
  for (let i = 0; i < centres.length; i++) centres[i] = net.positions[3 * net.corners[anchors[(i / 3) | 0]] + (i % 3)];
  const scaffold: Scaffold = {
    net,
    vertexCount,
    centres,
    arms: new Float64Array(3 * vertexCount),
    anchors,
    corners,
    twins,
    origins: range(corners.length),
    normals: new Float64Array(6 * corners.length),
    states: new Uint8Array(net.faceCount),
    diagonals: new Int32Array(net.faceCount).fill(-1),
  };
  takeNormals(scaffold, net, INNER_NORMAL);
  takeNormals(scaffold, net, OUTER_NORMAL);
  return scaffold;
}

/** A point as it should appear in a message. */
export const showPoint = (points: ArrayLike<number>, index: number): string =>
  `(${[0, 1, 2].map((k) => Number(points[3 * index + k].toPrecision(6))).join(', ')})`;
