// Corner cutting: each vertex moves to where endless subdivision would take it, and the patches interpolate it there.
// Polygons follow Catmull and Clark, and triangles Loop. Creases and boundaries are cubic B-splines, and corners stay.
import { addScaled, between, load, set, store, vec3, type Vec3 } from '../math/vec3.js';
import { inSlices, type Steps } from '../steps.js';
import { faceOf, next, previous } from './edges.js';
import type { Net } from './net.js';
import { findPolygons } from './polygons.js';
import { facesAround, withNeighbours } from './regions.js';

/** What is decided about a mesh that the surface only approximates. */
export interface Cage {
  /** See `findPolygons`. */
  polygonOf?: Int32Array;
}

// Sums of offsets from the vertex.
const [d, ofSharp, ofEdges, ofFaces, ofCorners] = [vec3(), vec3(), vec3(), vec3(), vec3()];

const isDiagonal = ({ twins }: Net, polygonOf: Int32Array, h: number): boolean =>
  twins[h] >= 0 && polygonOf[faceOf(twins[h])] === polygonOf[faceOf(h)];

/** Past a pentagon, two corners may be over two edges apart, and finding the centroid for each corner takes long. */
const isLarge = (polygonOf: Int32Array, polygon: number): boolean => polygonOf[polygon + 3] === polygon;

/** A cage in one pose. */
interface Posed extends Cage {
  positions: Float64Array;
  /** Of the large polygons met so far, each from its polygon's first corner. */
  centroids: Map<number, Vec3>;
}

/** Adds the way from a vertex to a polygon's centroid. */
function addCentroid(
  sum: Vec3,
  net: Net,
  positions: Float64Array,
  polygonOf: Int32Array,
  polygon: number,
  vertex: number,
): Vec3 {
  let count = 0;
  set(ofCorners, 0, 0, 0);
  for (let h = 3 * polygon; polygonOf[faceOf(h)] === polygon; h++) {
    if (isDiagonal(net, polygonOf, h)) continue;
    addScaled(ofCorners, ofCorners, between(d, positions, vertex, net.corners[h]), 1);
    count++;
  }
  return addScaled(sum, sum, ofCorners, 1 / (count || 1));
}

function addCentroidAt(sum: Vec3, net: Net, { positions, centroids }: Posed, polygonOf: Int32Array, h: number): Vec3 {
  const polygon = polygonOf[faceOf(h)];
  if (!isLarge(polygonOf, polygon)) return addCentroid(sum, net, positions, polygonOf, polygon, net.corners[h]);
  const first = net.corners[3 * polygon];
  if (!centroids.has(polygon)) centroids.set(polygon, addCentroid(vec3(), net, positions, polygonOf, polygon, first));
  addScaled(sum, sum, between(d, positions, net.corners[h], first), 1);
  return addScaled(sum, sum, centroids.get(polygon)!, 1);
}

function limitOf(out: Vec3, net: Net, cage: Posed, vertex: number): Vec3 {
  const { positions, polygonOf } = cage;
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
    if (polygonOf) addCentroidAt(ofFaces, net, cage, polygonOf, h);
  }

  load(out, positions, 3 * vertex);
  if (sharpEdges.size === 2 && n > sectors) return addScaled(out, out, ofSharp, 1 / 6);
  if (sharpEdges.size > 1 || sectors > 1 || n === 0) return out;
  if (polygonOf) return addScaled(out, out, addScaled(ofEdges, ofEdges, ofFaces, 2), 2 / (n * (n + 5)));
  const pull = 5 / 8 - (3 / 8 + Math.cos((2 * Math.PI) / n) / 4) ** 2;
  return addScaled(out, out, ofEdges, pull / (n * (3 / 8 + pull)));
}

const limit = vec3();

function cutCorners(net: Net, cage: Posed, vertices: Int32Array): void {
  for (const vertex of vertices) store(net.positions, 3 * vertex, limitOf(limit, net, cage, vertex));
}

/** The vertices whose limits may depend on some others: those within two edges, and those on a large polygon with one. */
function reachOf(net: Net, { polygonOf }: Cage, changed: Int32Array): Int32Array {
  const near = withNeighbours(net, withNeighbours(net, changed));
  if (!polygonOf || near.length === net.vertexCount) return near;
  const large = new Set(
    facesAround(net, changed)
      .map((face) => polygonOf[face])
      .filter((polygon) => isLarge(polygonOf, polygon)),
  );
  if (large.size === 0) return near;
  const reached = new Set(near);
  for (const polygon of large) {
    for (let h = 3 * polygon; polygonOf[faceOf(h)] === polygon; h++) reached.add(net.corners[h]);
  }
  return Int32Array.from(reached).sort();
}

export const classifyCage = (net: Net): Cage => ({ polygonOf: findPolygons(net) });

/** Follows a change of the cage's positions, and returns the net's vertices that may have moved. */
export function* poseCage(net: Net, cage: Cage, positions: Float64Array, changed: Int32Array): Steps<Int32Array> {
  const moved = reachOf(net, cage, changed);
  const posed: Posed = { polygonOf: cage.polygonOf, positions, centroids: new Map() };
  yield* inSlices(0, 1, moved, (vertices) => cutCorners(net, posed, vertices));
  return moved;
}
