// Pairs triangles into quads (section 3 of Bajaj and Xu).
import { angle, between, vec3 } from '../../../math/vec3.js';
import { faceOf, next, previous } from '../../../mesh/edges.js';
import type { Steps } from '../../../steps.js';
import { Column } from '../field/column.js';
import { layoutOf } from '../field/layout.js';
import { isSound } from '../field/validity.js';
import { Gauge, type Points } from './points.js';
import { writePrism } from './prism.js';
import { isSmooth, REMOVED, type Scaffold } from './scaffold.js';

/** In radians. Rounding must not decide between the many equal grades of a regular grid. */
const ROUNDING = 1e-9;
/** Edges between two yields. */
const SLICE = 64;

const [d, e] = [vec3(), vec3()];

/** The most by which a corner of an edge's quad differs from a right angle. */
function gradeOf({ centres, corners, twins }: Scaffold, h: number): number {
  const angleAt = (g: number): number =>
    angle(between(d, centres, corners[g], corners[next(g)]), between(e, centres, corners[g], corners[previous(g)]));
  const twin = twins[h];
  const angles = [angleAt(h) + angleAt(next(twin)), angleAt(next(h)) + angleAt(twin)];
  angles.push(angleAt(previous(h)), angleAt(previous(twin)));
  return Math.max(...angles.map((radians) => Math.abs(radians - Math.PI / 2)));
}

/**
 * Edges go in order of grade, so each is better than its four neighbours that are still free. A quad must be sound,
 * and keep the points of both its triangles within the tolerance.
 */
export function* merge(scaffold: Scaffold, threshold: number, points: Points | undefined, tolerance: number): Steps {
  const { twins, states, diagonals } = scaffold;
  const grades = new Float64Array(twins.length);
  const candidates = [];
  for (let h = 0; h < twins.length; h++) {
    if (twins[h] < h || states[faceOf(h)] === REMOVED || !isSmooth(scaffold, h)) continue;
    grades[h] = gradeOf(scaffold, h);
    if (grades[h] < threshold - ROUNDING) candidates.push(h);
  }
  const column = new Column(layoutOf(0));
  const gauge = points && new Gauge(points, column);
  const record = new Float64Array(column.layout.stride);
  for (const [i, h] of candidates.sort((a, b) => grades[a] - grades[b]).entries()) {
    if (i % SLICE === 0) yield i / candidates.length;
    const [face, partner] = [faceOf(h), faceOf(twins[h])];
    if (diagonals[face] >= 0 || diagonals[partner] >= 0) continue;
    diagonals[face] = h;
    diagonals[partner] = twins[h];
    const list = points ? points.lists[face].concat(points.lists[partner]) : [];
    // A lofted quad keeps the layers of its two halves.
    const isGood =
      writePrism(scaffold, column.layout, face, record) &&
      (!gauge || gauge.accepts(record, list, tolerance, true)) &&
      (scaffold.loft || isSound(column, record));
    if (!isGood) diagonals[face] = diagonals[partner] = -1;
    else if (points) [points.lists[face], points.lists[partner]] = [list, []];
  }
}
