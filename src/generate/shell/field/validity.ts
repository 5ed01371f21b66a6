// A prism is sound if its coordinates do not fold, and F rises steadily from wall to wall on each of its columns.
import { distance, length, load, vec3 } from '../../../math/vec3.js';
import { NEWTON_STEPS, type Column } from './column.js';
import { Frame } from './frame.js';
import { CENTRE, CORNER_SIZE, CORNERS, HIGHEST, LOWEST, SIDE_COUNT } from './layout.js';

/** Stands for a prism that never folds, in float32 too. */
const ENDLESS = 1e9;

/** What a probe keeps in hand, to cover the points between the probes. */
interface Margins {
  /** The most that a wall may use of the height at which the prism folds. */
  reach: number;
  /** ∂F/∂h stays within this factor of 1. */
  rise: number;
}
const WIDE: Margins = { reach: 0.7, rise: 1.5 };
const NARROW: Margins = { reach: 0.95, rise: 4 };
/** A prism without wide margins is probed on a grid this many times as fine. */
const REFINEMENT = 4;
/** The probes along a side: at least so many, and so many to each cell of the splines. */
const LEAST_PROBES = 6;
const PROBES_PER_CELL = 1.5;
/** A wall may bulge by this share of the prism's longest side, as a half circle does. More is a spike from odd normals. */
const MOST_BULGE = 0.5;

const frame = new Frame();
const [start, end] = [vec3(), vec3()];
/** The Jacobian at up to 3 × 3 places, each at h = −1, 0 and 1. */
const jacobians = new Float64Array(27);

function sampleJacobian(out: Float64Array, record: Float64Array, place: number, a: number, b: number): void {
  for (let h = -1; h <= 1; h++) out[3 * place + h + 1] = frame.place(record, a, b, h).jacobian();
}

/** A quad's Jacobian is quadratic in a and in b, so its Bernstein coefficients bound it. */
function sampleQuad(out: Float64Array, record: Float64Array): void {
  for (let place = 0; place < 9; place++)
    sampleJacobian(out, record, place, (place % 3) / 2, Math.floor(place / 3) / 2);
  for (let i = 0; i < 9; i++) {
    const at = 3 * i - 2 * (i % 3) + 3;
    out[at] = 2 * out[at] - (out[at - 3] + out[at + 3]) / 2;
  }
  for (let at = 9; at < 18; at++) out[at] = 2 * out[at] - (out[at - 9] + out[at + 9]) / 2;
}

/** Writes the heights round 0 between which the Jacobian is positive, and says whether they span both walls. */
export function boundHeights(record: Float64Array): boolean {
  const places = record[SIDE_COUNT] === 3 ? 3 : 9;
  if (places === 9) sampleQuad(jacobians, record);
  else for (let place = 0; place < 3; place++) sampleJacobian(jacobians, record, place, place & 1, place >> 1);
  // The roots in 1 / h, which pass through 0 and not through infinity.
  let down = 1 / ENDLESS;
  let up = 1 / ENDLESS;
  for (let at = 0; at < 3 * places; at += 3) {
    const middle = jacobians[at + 1];
    if (!(middle > 0)) down = up = Infinity;
    const slope = (jacobians[at + 2] - jacobians[at]) / (4 * middle);
    const discriminant = slope * slope + 1 - (jacobians[at + 2] + jacobians[at]) / (2 * middle);
    if (!(discriminant >= 0 && middle > 0)) continue;
    up = Math.max(up, Math.sqrt(discriminant) - slope);
    down = Math.max(down, Math.sqrt(discriminant) + slope);
  }
  record[LOWEST] = -1 / down;
  record[HIGHEST] = 1 / up;
  return down < 1 && up < 1;
}

/** Whether a prism keeps clear of folding at the heights of its corners. */
export const hasRoom = (record: Float64Array): boolean => NARROW.reach * Math.min(record[HIGHEST], -record[LOWEST]) > 1;

const risesSteadily = ({ rise }: Column, margins: Margins): boolean => rise * margins.rise > 1 && rise < margins.rise;

function longestSide(record: Float64Array): number {
  const count = record[SIDE_COUNT];
  let longest = 0;
  for (let k = 0; k < count; k++) {
    load(start, record, CORNERS + CORNER_SIZE * k + CENTRE);
    longest = Math.max(longest, distance(start, load(end, record, CORNERS + CORNER_SIZE * ((k + 1) % count) + CENTRE)));
  }
  return longest;
}

/** `leeway` is the most by which a wall's height may differ from its layer. */
function isSoundAt(column: Column, record: Float64Array, margins: Margins, leeway: number): boolean {
  const inner = column.root(-1);
  if (!(inner > margins.reach * record[LOWEST] && column.steps < NEWTON_STEPS && risesSteadily(column, margins))) {
    return false;
  }
  const outer = column.root(1);
  if (!(outer < margins.reach * record[HIGHEST] && column.steps < NEWTON_STEPS && risesSteadily(column, margins))) {
    return false;
  }
  column.climb((inner + outer) / 2);
  const bulge = Math.max(Math.abs(inner + 1), Math.abs(outer - 1));
  return inner < outer && bulge < leeway && risesSteadily(column, margins);
}

function probe(column: Column, record: Float64Array, steps: number, margins: Margins): boolean {
  const isQuad = record[SIDE_COUNT] === 4;
  const mostBulge = MOST_BULGE * longestSide(record);
  for (let i = 0; i <= steps; i++) {
    for (let j = 0; j <= (isQuad ? steps : steps - i); j++) {
      const leeway = mostBulge / length(frame.place(record, i / steps, j / steps, 0).byH);
      if (!isSoundAt(column.aim(record, i / steps, j / steps), record, margins, leeway)) return false;
    }
  }
  return true;
}

/** Probes a prism, whose heights are already bounded, on a grid that is finer where it has splines. */
export function isSound(column: Column, record: Float64Array): boolean {
  if (!hasRoom(record)) return false;
  const steps = Math.max(LEAST_PROBES, PROBES_PER_CELL * column.layout.cells);
  if (probe(column, record, steps, WIDE)) return true;
  // The coarse grid rejects most unsound prisms sooner.
  return probe(column, record, steps, NARROW) && probe(column, record, REFINEMENT * steps, NARROW);
}
