// A badly warped polygon, cut along the wrong diagonal, passes through its neighbours and shows its back. Where the faces
// round a vertex cut through each other, an edge there is flipped if that parts them.
import { angle, between, cross, dot, unit, vec3, type Vec3 } from '../../math/vec3.js';
import { faceOf, next, previous } from '../../mesh/edges.js';
import { reconnect } from '../../mesh/faces.js';
import { groupRuns, sourceTest } from '../../mesh/features.js';
import type { CleanMesh } from '../../mesh/intake.js';
import { runAt } from '../../mesh/topology.js';
import type { CheckedMesh } from '../../mesh/validate.js';
import { Editor } from '../noise/editor.js';

/** Faces can only cross at a vertex with an edge that turns by more than this, in radians. */
const DOUBLED_BACK = 1.7;
/** Spokes nearer than this sine to a face's plane lie in it. */
const IN_PLANE = 1e-3;
/** A vertex with more faces is left alone, which keeps the cost linear. */
const MAX_FAN = 16;
/** A crossing counts as much as this square of a turn past DOUBLED_BACK. */
const CROSSING_PRICE = 2;
const LEAST_GAIN = 0.05;
const MAX_FLIPS = 4;

const [n, m, d] = [vec3(), vec3(), vec3()];

/** Of a half-edge's face, with twice its area for length. */
export function normalAt(out: Vec3, positions: Float64Array, corners: Int32Array, h: number): Vec3 {
  between(out, positions, corners[h], corners[next(h)]);
  return cross(out, out, between(d, positions, corners[h], corners[previous(h)]));
}

/** Per face of a fan: the unit vectors along its two spokes, and its normal. */
const wedges = Array.from({ length: MAX_FAN }, () => [vec3(), vec3(), vec3()]);

function sideOf(wedge: Vec3[], spoke: Vec3): number {
  const sine = dot(wedge[2], spoke);
  return sine > IN_PLANE ? 1 : sine < -IN_PLANE ? -1 : 0;
}

/** The pairs of faces round a corner's vertex that cut through each other. */
function crossingsAt(editor: Editor, positions: Float64Array, corner: number): number {
  const { corners } = editor;
  const fan = editor.fanAt(corner);
  if (fan.length > MAX_FAN) return 0;
  let count = 0;
  for (let i = 0; i < fan.length; i++) {
    const own = wedges[i];
    unit(between(own[0], positions, corners[corner], corners[next(fan[i])]));
    unit(between(own[1], positions, corners[corner], corners[previous(fan[i])]));
    unit(cross(own[2], own[0], own[1]));
    for (let j = 0; j < i; j++) {
      const other = wedges[j];
      const side = sideOf(own, other[0]);
      if (side === 0 || sideOf(own, other[1]) + side !== 0) continue;
      if (sideOf(other, own[0]) + side === 0 && sideOf(other, own[1]) === side) count++;
    }
  }
  return count;
}

/** The crossings at the corners of a half-edge's two faces, and how far their edges double back. */
function priceAround(editor: Editor, positions: Float64Array, h: number): number {
  const { corners, twins } = editor;
  const rim = [next(h), previous(h), next(twins[h]), previous(twins[h])];
  let price = 0;
  for (const corner of rim) price += CROSSING_PRICE * crossingsAt(editor, positions, corner);
  for (const side of [h, ...rim]) {
    if (twins[side] < 0) continue;
    const turn = angle(normalAt(n, positions, corners, side), normalAt(m, positions, corners, twins[side]));
    price += Math.max(0, turn - DOUBLED_BACK) ** 2;
  }
  return price;
}

/** What flipping a half-edge would gain. It leaves the editor as it was. */
function gainOf(editor: Editor, positions: Float64Array, h: number): number {
  const { corners, sources, twins } = editor;
  const before = priceAround(editor, positions, h);
  const sides = [h, next(h), twins[h], next(twins[h])];
  const saved = sides.map((side) => [corners[side], sources[side], twins[side]]);
  editor.flip(h);
  const gain = before - priceAround(editor, positions, next(h));
  sides.forEach((side, i) => {
    [corners[side], sources[side], twins[side]] = saved[i];
    if (twins[side] >= 0) twins[twins[side]] = side;
  });
  return gain;
}

/** One corner at each end of the edges that double back. */
function doubledCorners({ positions: p, corners, edgeSides: { starts, items }, edgeCount }: CleanMesh): number[] {
  const found = new Map<number, number>();
  for (let edge = 0; edge < edgeCount; edge++) {
    if (starts[edge + 1] - starts[edge] !== 2) continue;
    // Every mesh pays for this, so its vectors are written out. Lagrange's identity gives the sign of the turn's cosine.
    // prettier-ignore
    const h = items[starts[edge]], twin = items[starts[edge] + 1],
      o = 3 * corners[h], q = 3 * corners[next(h)], a = 3 * corners[previous(h)], b = 3 * corners[previous(twin)],
      ex = p[q] - p[o], ey = p[q + 1] - p[o + 1], ez = p[q + 2] - p[o + 2],
      ax = p[a] - p[o], ay = p[a + 1] - p[o + 1], az = p[a + 2] - p[o + 2],
      bx = p[b] - p[o], by = p[b + 1] - p[o + 1], bz = p[b + 2] - p[o + 2],
      cosine = (ex * ax + ey * ay + ez * az) * (ex * bx + ey * by + ez * bz) - (ex * ex + ey * ey + ez * ez) * (ax * bx + ay * by + az * bz);
    if (cosine >= 0 && corners[h] !== corners[twin]) continue;
    if (angle(normalAt(n, p, corners, h), normalAt(m, p, corners, twin)) > DOUBLED_BACK)
      found.set(corners[h], h).set(corners[next(h)], next(h));
  }
  return [...found.values()];
}

/** The same mesh if nothing is flipped. Of a mesh with polygons, only their diagonals are. */
export function untwist(mesh: CleanMesh, input: CheckedMesh): CleanMesh {
  const { positions, polygons, faceSources } = mesh;
  const doubled = input.creases || mesh.repairs.tJunctions ? [] : doubledCorners(mesh);
  if (doubled.length === 0) return mesh;
  const normals = input.normals ? [{ size: 3, values: input.normals }] : [];
  const editor = new Editor(mesh, sourceTest([...Object.values(input.attributes), ...normals]));
  const runs = groupRuns(input);
  const ownerOf = (h: number): number => (polygons ? runAt(polygons, faceOf(h)) : runs[faceSources[faceOf(h)]]);
  let isChanged = false;
  for (let corner of doubled) {
    const vertex = mesh.corners[corner];
    for (let flips = 0; flips < MAX_FLIPS && editor.corners[corner] === vertex; flips++) {
      if (crossingsAt(editor, positions, corner) === 0) break;
      const fan = editor.fanAt(corner);
      let [best, most] = [-1, LEAST_GAIN];
      for (const h of [...fan, ...fan.map(next)]) {
        const gain = editor.mayFlip(h) && ownerOf(h) === ownerOf(editor.twins[h]) ? gainOf(editor, positions, h) : 0;
        if (gain > most) [best, most] = [h, gain];
      }
      if (best < 0) break;
      editor.flip(best);
      isChanged = true;
      corner = fan.find((h) => editor.corners[h] === vertex)!;
    }
  }
  if (!isChanged) return mesh;
  const flipped = { ...mesh, corners: editor.corners, cornerSources: editor.sources };
  return { ...flipped, ...reconnect(flipped) };
}
