// Corner cutting: each vertex moves to where endless subdivision would take it, and the patches interpolate it there.
// Polygons follow Catmull and Clark, and triangles Loop. Creases and boundaries are cubic B-splines, and corners stay.
import { addScaled, between, load, set, store, vec3, type Vec3 } from '../math/vec3.js';
import { inSlices, type Steps } from '../steps.js';
import { faceOf, next, previous } from './edges.js';
import type { Net } from './net.js';
import { findPolygons } from './polygons.js';
import { withNeighbours } from './regions.js';

/** What is decided about a mesh that the surface only approximates. */
export interface Cage {
  /** See `findPolygons`. */
  polygonOf?: Int32Array;
}

// Sums of offsets from the vertex.
const [d, ofSharp, ofEdges, ofFaces, ofCorners] = [vec3(), vec3(), vec3(), vec3(), vec3()];

const isDiagonal = ({ twins }: Net, polygonOf: Int32Array, h: number): boolean =>
  twins[h] >= 0 && polygonOf[faceOf(twins[h])] === polygonOf[faceOf(h)];

function addCentroid(sum: Vec3, net: Net, positions: Float64Array, polygonOf: Int32Array, corner: number): void {
  const polygon = polygonOf[faceOf(corner)];
  let count = 0;
  set(ofCorners, 0, 0, 0);
  for (let h = 3 * polygon; polygonOf[faceOf(h)] === polygon; h++) {
    if (isDiagonal(net, polygonOf, h)) continue;
    addScaled(ofCorners, ofCorners, between(d, positions, net.corners[corner], net.corners[h]), 1);
    count++;
  }
  addScaled(sum, sum, ofCorners, 1 / (count || 1));
}

function limitOf(out: Vec3, net: Net, { polygonOf }: Cage, positions: Float64Array, vertex: number): Vec3 {
  const { starts, items } = net.sectorCorners;
  const { corners, twins, vertexSectors } = net;
  const sectors = vertexSectors[vertex + 1] - vertexSectors[vertex];
  const sharpEdges = new Set<number>();
  let n = 0;
  for (const sum of [ofSharp, ofEdges, ofFaces]) set(sum, 0, 0, 0);
  const addSharp = (h: number, far: number): void => {
    if (twins[h] >= 0 || sharpEdges.has(net.edgeOf[h])) return;
    sharpEdges.add(net.edgeOf[h]);
    addScaled(ofSharp, ofSharp, between(d, positions, vertex, corners[far]), 1);
  };
  for (let i = starts[vertexSectors[vertex]]; i < starts[vertexSectors[vertex + 1]]; i++) {
    const h = items[i];
    addSharp(h, next(h));
    addSharp(previous(h), previous(h));
    if (polygonOf && isDiagonal(net, polygonOf, h)) continue;
    n++;
    addScaled(ofEdges, ofEdges, between(d, positions, vertex, corners[next(h)]), 1);
    if (polygonOf) addCentroid(ofFaces, net, positions, polygonOf, h);
  }

  load(out, positions, 3 * vertex);
  if (sharpEdges.size === 2 && n > sectors) return addScaled(out, out, ofSharp, 1 / 6);
  if (sharpEdges.size > 1 || sectors > 1 || n === 0) return out;
  if (polygonOf) return addScaled(out, out, addScaled(ofEdges, ofEdges, ofFaces, 2), 2 / (n * (n + 5)));
  const pull = 5 / 8 - (3 / 8 + Math.cos((2 * Math.PI) / n) / 4) ** 2;
  return addScaled(out, out, ofEdges, pull / (n * (3 / 8 + pull)));
}

const limit = vec3();

function cutCorners(net: Net, cage: Cage, positions: Float64Array, vertices: Int32Array): void {
  for (const vertex of vertices) store(net.positions, 3 * vertex, limitOf(limit, net, cage, positions, vertex));
}

export const classifyCage = (net: Net): Cage => ({ polygonOf: findPolygons(net, net.twins) });

/** Follows a change of the cage's positions, and returns the net's vertices that may have moved. */
export function* poseCage(net: Net, cage: Cage, positions: Float64Array, changed: Int32Array): Steps<Int32Array> {
  // Any two corners of a polygon are within two edges.
  const moved = withNeighbours(net, withNeighbours(net, changed));
  yield* inSlices(0, 1, moved, (vertices) => cutCorners(net, cage, positions, vertices));
  return moved;
}
