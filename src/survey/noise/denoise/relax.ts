// Noise along the surface leaves thin and overturned faces, and so do the risers of steps once those are gone. Their
// corners slide towards the middle of their neighbours. Other vertices keep their places, and so do their attributes.
import {
  add,
  addScaled,
  between,
  cross,
  dot,
  length,
  load,
  reject,
  scale,
  store,
  unit,
  vec3,
} from '../../../math/vec3.js';
import { faceOf, next, previous } from '../../../mesh/edges.js';
import type { Faces } from '../../../mesh/faces.js';
import type { Steps } from '../../../steps.js';
import { areaVectors, type Sheet } from './sheet.js';

const ROUNDS = 8;
/** A face is thin if its height is under this share of its longest edge, and under so many deviations of the noise. */
const THIN = 0.25;
const THIN_DEVIATIONS = 2.5;
/** Faces are folded at a lower cosine than this, that of 70°, or than that of 150° on a crease. */
const FOLDED = 0.34;
const FOLDED_CREASE = -0.87;
/** A fold that is deeper than so many deviations is shape. */
const DEEPEST = 4;
const UNFOLDINGS = 16;
/** The share of the way that a vertex goes in a round. */
const PACE = 0.5;

const [d, e, f, up] = [vec3(), vec3(), vec3(), vec3()];

function isThin({ corners }: Faces, sheet: Sheet, points: Float64Array, h: number, deviation: number): boolean {
  up.fill(0);
  for (let k = 0; k < 3; k++) add(up, up, load(d, sheet.normals, 3 * sheet.sectorOf[h + k]));
  between(d, points, corners[h], corners[h + 1]);
  between(e, points, corners[h], corners[h + 2]);
  between(f, points, corners[h + 1], corners[h + 2]);
  const longest = Math.max(length(d), length(e), length(f));
  return dot(cross(d, d, e), unit(up)) < longest * Math.min(THIN * longest, THIN_DEVIATIONS * deviation);
}

/** Sets `d` to the way to the middle of a vertex's neighbours, or of those on its crease. False at a corner or a border. */
function findMiddle({ corners }: Faces, sheet: Sheet, points: Float64Array, vertex: number): boolean {
  const { neighbours, sectorCorners, vertexSectors } = sheet;
  const sector = vertexSectors[vertex];
  const sides = vertexSectors[vertex + 1] - sector;
  const first = sectorCorners.items[sectorCorners.starts[sector]];
  const [ahead, behind] = [
    corners[next(first)],
    corners[previous(sectorCorners.items[sectorCorners.starts[sector + 1] - 1])],
  ];
  if (sides === 2) scale(d, add(d, between(d, points, vertex, ahead), between(e, points, vertex, behind)), 0.5);
  if (sides > 1 || ahead !== behind) return sides === 2;
  const [start, end] = [neighbours.starts[sector], neighbours.starts[sector + 1]];
  d.fill(0);
  for (let i = start; i < end; i++)
    addScaled(d, d, between(e, points, vertex, sheet.vertices[neighbours.items[i]]), 1 / (end - start));
  return true;
}

/** Keeps only the part of `d` that is along the surface, or along the crease. */
function keepAlong({ normals, vertexSectors }: Sheet, vertex: number): void {
  const sector = vertexSectors[vertex];
  load(e, normals, 3 * sector);
  if (vertexSectors[vertex + 1] === sector + 1) reject(d, d, e);
  else scale(d, unit(cross(e, e, load(f, normals, 3 * sector + 3))), dot(d, e));
}

/** Returns the points with their thin faces spread. Vertices with no deviation stay. */
export function* relax(mesh: Faces, sheet: Sheet, given: Float64Array, deviations: Float64Array): Steps<Float64Array> {
  const { corners } = mesh;
  let points = given;
  for (let round = 0, isDone = false; round < ROUNDS && !isDone; round++) {
    const slid = points.slice();
    isDone = true;
    for (let h = 0; h < corners.length; h += 3) {
      const deviation = Math.max(deviations[corners[h]], deviations[corners[h + 1]], deviations[corners[h + 2]]);
      if (deviation === 0 || !isThin(mesh, sheet, points, h, deviation)) continue;
      isDone = false;
      for (const vertex of corners.subarray(h, h + 3)) {
        if (deviations[vertex] === 0 || !findMiddle(mesh, sheet, points, vertex)) continue;
        keepAlong(sheet, vertex);
        store(slid, 3 * vertex, addScaled(d, load(e, points, 3 * vertex), d, PACE));
      }
    }
    points = slid;
    yield (round + 1) / ROUNDS;
  }
  return points;
}

/** Where the noise is as large as the faces no fit holds, and folds remain. Their vertices go to the middle outright. */
export function* unfold(
  mesh: Faces,
  sheet: Sheet,
  twins: Int32Array,
  points: Float64Array,
  deviations: Float64Array,
): Steps {
  const { corners } = mesh;
  for (let round = 0, isDone = false; round < UNFOLDINGS && !isDone; round++) {
    const vectors = areaVectors(mesh, points);
    const before = points.slice();
    isDone = true;
    twins.forEach((twin, h) => {
      if (twin < 0) return;
      const limit = sheet.twins[h] < 0 ? FOLDED_CREASE : FOLDED;
      if (dot(unit(load(d, vectors, 3 * faceOf(h))), unit(load(e, vectors, 3 * faceOf(twin)))) >= limit) return;
      for (const vertex of [corners[h], corners[previous(h)]]) {
        if (!findMiddle(mesh, sheet, before, vertex) || !(length(d) < DEEPEST * deviations[vertex])) continue;
        store(points, 3 * vertex, addScaled(d, load(e, before, 3 * vertex), d, PACE));
        isDone = false;
      }
    });
    yield (round + 1) / UNFOLDINGS;
  }
}
