// Turns the normals and reshapes the forms so that curvature varies little along the edges: Moreton and Séquin,
// "Surface Design with Minimum Energy Networks". They descend on the curves' control points until nothing moves. Here each
// curve's energy is in closed form, and a fixed count of sweeps keeps the time linear and an edit local.
import { addOuter, solvePositive } from '../../math/cholesky.js';
import { form, formAt, formFrom, loadForm, type Form } from '../../math/form.js';
import { add, addScaled, between, copy, cross, dot, length, load, normalize, perpendicular } from '../../math/vec3.js';
import { reject, scale, set, store, sub, vec3, type Vec3 } from '../../math/vec3.js';
import { next, previous } from '../../mesh/edges.js';
import type { Net, Topology } from '../../mesh/net.js';
import { ESTIMATED, FLAT, TIP, visibility } from '../../mesh/normals.js';
import { sectorsAt, withNeighbours } from '../../mesh/regions.js';
import { forEach, type Steps } from '../../steps.js';

/** A unit normal and a second fundamental form for each sector. */
export interface Jets {
  normals: Float64Array;
  forms: Float64Array;
}

interface Sweep {
  estimates: Jets;
  from: Jets;
  to: Jets;
}

/** Each reaches one ring farther. Twice as many gain a few percent. */
const SWEEPS = 6;
/** All sectors move at once, so whole steps would overshoot. */
const SHARE = 0.8;
/** An edge whose misfit is over this many radians crosses a feature. It counts by its size, and not by its square. */
const SOFT_MISFIT = 0.2;
/** Springs to the estimates, per edge. They keep a feature from ringing through its neighbours. */
const TURNING = 3;
const BENDING = 0.1;
/** A normal turns by at most this share of its angle to its farthest face, and never takes that angle past 72°. */
const MOST_TURN = 0.5;
const MOST_TILT = 0.4 * Math.PI;
/** An edge that bends by under this share of what its form could give is straight, and is held so by a stiff spring. */
const STRAIGHT = 0.02;
const RIGID = 1000;

/** A step changes the normal curvature by mean + a cos 2θ + b sin 2θ, and then adds a tangent vector to the normal. */
const MEAN = 0;
const A = 1;
const B = 2;
const TURN_X = 3;
const TURN_Y = 4;
const UNKNOWNS = 5;

/** The normal equations for one sector's step, in the frame of its tangents x and y and its normal n. */
class Star {
  readonly x = vec3();
  readonly y = vec3();
  readonly n = vec3();
  readonly form = form();
  readonly matrix = new Float64Array(UNKNOWNS ** 2);
  /** The right-hand side, and then the solution. */
  readonly step = new Float64Array(UNKNOWNS);
  /** The springs' stiffness, summed over the edges. */
  turning = 0;
  bending = 0;
  /** The estimated form, and how far the present one is from it: mean, a and b. */
  readonly guess = vec3();
  readonly strayed = vec3();
  private readonly row = new Float64Array(UNKNOWNS);

  load({ normals, forms }: Jets, sector: number): void {
    const { x, y, n } = this;
    cross(y, load(n, normals, 3 * sector), perpendicular(x, n));
    loadForm(this.form, forms, 6 * sector);
    this.matrix.fill(0);
    this.step.fill(0);
    this.turning = this.bending = 0;
  }

  /** Adds a weighted square, of a residual with these derivatives. */
  add(weight: number, residual: number, mean: number, a: number, b: number, turnX: number, turnY: number): void {
    const { row, step } = this;
    row[MEAN] = mean;
    row[A] = a;
    row[B] = b;
    row[TURN_X] = turnX;
    row[TURN_Y] = turnY;
    addOuter(this.matrix, row, UNKNOWNS, weight);
    for (let k = 0; k < UNKNOWNS; k++) step[k] -= weight * residual * row[k];
  }

  /** Once solved: shifts the step's turn, and gives its form the best values for what is left. */
  shiftTurn(turnX: number, turnY: number): void {
    const { matrix: factor, row: shift, step } = this;
    shift[TURN_X] = turnX;
    shift[TURN_Y] = turnY;
    for (let i = B; i >= MEAN; i--) {
      shift[i] = 0;
      for (let k = i + 1; k < UNKNOWNS; k++)
        shift[i] -= (factor[UNKNOWNS * k + i] * shift[k]) / factor[UNKNOWNS * i + i];
    }
    for (let k = 0; k < UNKNOWNS; k++) step[k] += shift[k];
  }
}

const star = /* @__PURE__ */ new Star();
const [chord, normal, estimate, sum] = [vec3(), vec3(), vec3(), vec3()];
const [along, across, farAlong, farAcross] = [vec3(), vec3(), vec3(), vec3()];
const other = form();

/** A form's mean, a and b in a frame. */
function partsOf(out: Vec3, f: Form, x: Vec3, y: Vec3): Vec3 {
  const xx = formAt(f, x, x);
  const yy = formAt(f, y, y);
  return set(out, (xx + yy) / 2, (xx - yy) / 2, formAt(f, x, y));
}

/**
 * Adds the edge from a corner to a corner `tip` of the same sector's faces. Over a chord of length 1, a curve with slopes
 * s₀, s₁ and curvatures κ₀, κ₁ at its ends is fairest if κ is cubic, and then
 *
 *   ∫ κ′² = (κ₁ − κ₀)² + 12 (s₀ + s₁ − (κ₀ + κ₁) / 2)² + 720 ((s₁ − s₀) / 2 − (κ₁ − κ₀) / 12)².
 *
 * With sines for slopes, that is 0 on any circle. Curves in space also twist: the normal rolls by φ about the chord, at the
 * rates τ₀ and τ₁ that the forms give, and ∫ τ′² = (τ₁ − τ₀)² + 12 (φ − (τ₀ + τ₁) / 2)². Each edge stands for a strip as wide
 * as it is long, which divides all this by its length squared.
 */
function addEdge(net: Net, from: Jets, corner: number, tip: number): void {
  const { x, y, n } = star;
  const far = net.sectorOf[tip];
  const size = normalize(between(chord, net.positions, net.corners[corner], net.corners[tip]));
  load(normal, from.normals, 3 * far);
  const cosine = normalize(reject(along, chord, n));
  if (net.normalOrigins[far] === TIP || !(cosine * normalize(reject(farAlong, chord, normal)) > 0)) return;
  cross(across, n, along);
  cross(farAcross, normal, farAlong);
  loadForm(other, from.forms, 6 * far);
  // prettier-ignore
  const s0 = -dot(n, chord), s1 = dot(normal, chord), roll = dot(chord, cross(sum, farAcross, across)),
    k0 = size * formAt(star.form, along, along), k1 = size * formAt(other, farAlong, farAlong),
    t0 = size * formAt(star.form, along, across), t1 = size * formAt(other, farAlong, farAcross),
    rise = k1 - k0, swell = s0 + s1 - (k0 + k1) / 2, wave = (s1 - s0) / 2 - rise / 12,
    twistRise = t1 - t0, twistSwell = roll - (t0 + t1) / 2,
    energy = rise ** 2 + 12 * swell ** 2 + 720 * wave ** 2 + twistRise ** 2 + 12 * twistSwell ** 2,
    stiffness = 1 / size ** 2, weight = stiffness / Math.sqrt(1 + energy / SOFT_MISFIT ** 2),
    // The derivatives of κ₀ are (size, a, b), those of τ₀ are (0, −b, a), of s₀ −cosine (u, v), and of φ (v, −u).
    u = dot(along, x), v = dot(along, y), a = size * (u * u - v * v), b = 2 * size * u * v;
  star.add(weight, rise, -size, -a, -b, 0, 0);
  star.add(12 * weight, swell, -size / 2, -a / 2, -b / 2, -cosine * u, -cosine * v);
  star.add(720 * weight, wave, size / 12, a / 12, b / 12, (cosine * u) / 2, (cosine * v) / 2);
  star.add(weight, twistRise, 0, b, -a, 0, 0);
  star.add(12 * weight, twistSwell, 0, b / 2, -a / 2, v, -u);
  // A cylinder's long edges would otherwise swell with the curvature of a fillet at their end.
  const straightness = 1 - (Math.abs(s0) + Math.abs(s1)) / (STRAIGHT * size * length(star.guess));
  if (straightness > 0) star.add(RIGID * stiffness * straightness ** 2, k0 - s0 - s1, size, a, b, 0, 0);
  star.turning += TURNING * stiffness;
  star.bending += BENDING * weight * size ** 2;
}

/** Turns `normal` back until it is near enough to `estimate`. Returns false if the sector's normal may not turn at all. */
function restrain(net: Net, sector: number): boolean {
  if (net.normalOrigins[sector] !== ESTIMATED) return false;
  const tilt = Math.acos(Math.max(0, visibility(net, sector, estimate)));
  const most = Math.min(MOST_TURN * tilt, MOST_TILT - tilt);
  if (!(most > 0)) return false;
  if (dot(normal, estimate) >= Math.cos(most)) return true;
  normalize(reject(sum, normal, estimate));
  normalize(addScaled(normal, scale(normal, estimate, Math.cos(most)), sum, Math.sin(most)));
  return true;
}

/** Finds a sector's best step while its neighbours stand still. Returns false if its edges say nothing. */
function solveStar(net: Net, { estimates, from }: Sweep, sector: number): boolean {
  const { starts, items } = net.sectorCorners;
  const { x, y, strayed, guess } = star;
  partsOf(guess, loadForm(other, estimates.forms, 6 * sector), x, y);
  for (let i = starts[sector]; i < starts[sector + 1]; i++) {
    const h = items[i];
    addEdge(net, from, h, next(h));
    if (net.twins[previous(h)] < 0) addEdge(net, from, h, previous(h));
  }
  const { turning, bending } = star;
  load(estimate, estimates.normals, 3 * sector);
  sub(strayed, partsOf(strayed, star.form, x, y), guess);
  star.add(turning, -dot(estimate, x), 0, 0, 0, 1, 0);
  star.add(turning, -dot(estimate, y), 0, 0, 0, 0, 1);
  star.add(bending, strayed[MEAN], 1, 0, 0, 0, 0);
  star.add(bending / 2, strayed[A], 0, 1, 0, 0, 0);
  star.add(bending / 2, strayed[B], 0, 0, 1, 0, 0);
  return solvePositive(star.matrix, star.step, UNKNOWNS);
}

/** Takes the step that was found, as far as the guards against bulges allow. */
function moveStar(net: Net, sector: number): void {
  const { x, y, n, step, strayed, guess } = star;
  for (let k = 0; k < UNKNOWNS; k++) step[k] *= SHARE;
  normalize(addScaled(normal, addScaled(normal, n, x, step[TURN_X]), y, step[TURN_Y]));
  if (!restrain(net, sector)) copy(normal, n);
  star.shiftTurn(dot(normal, x) - step[TURN_X], dot(normal, y) - step[TURN_Y]);
  // The frame turns with the normal, the shortest way.
  addScaled(x, x, add(sum, n, normal), -dot(x, normal) / (1 + dot(n, normal)));
  cross(y, copy(n, normal), x);
  // A form strays from its estimate by no more than that one's size, so a plane takes no curvature from beside it.
  const distance = length(add(strayed, strayed, step));
  addScaled(guess, guess, strayed, distance > length(guess) ? length(guess) / distance : 1);
  formFrom(star.form, x, y, guess[MEAN] + guess[A], guess[B], guess[MEAN] - guess[A]);
}

function relaxSector(net: Net, sweep: Sweep, sector: number): void {
  const origin = net.normalOrigins[sector];
  star.load(sweep.from, sector);
  if (origin !== FLAT && origin !== TIP && solveStar(net, sweep, sector)) moveStar(net, sector);
  store(sweep.to.normals, 3 * sector, star.n);
  sweep.to.forms.set(star.form, 6 * sector);
}

export const createJets = ({ sectorCount }: Topology): Jets => ({
  normals: new Float64Array(3 * sectorCount),
  forms: new Float64Array(6 * sectorCount),
});

/**
 * Follows a change of the estimates at some vertices, and writes the net's normals and `forms`. Returns the vertices at
 * which those may differ.
 */
export function* relaxNetwork(net: Net, estimates: Jets, forms: Float64Array, changed: Int32Array): Steps<Int32Array> {
  // No sweep's result is kept, so the first starts as far beyond the change's reach as the later ones look.
  const rings = [changed];
  while (rings.length < 2 * SWEEPS) rings.push(withNeighbours(net, rings.at(-1)!));
  const spares = [createJets(net), createJets(net)];
  for (let i = 1, from = estimates; i <= SWEEPS; i++) {
    const to = i < SWEEPS ? spares[i % 2] : { normals: net.sectorNormals, forms };
    const sectors = sectorsAt(net, rings[2 * SWEEPS - i]);
    yield* forEach((i - 1) / SWEEPS, i / SWEEPS, sectors, relaxSector, net, { estimates, from, to });
    from = to;
  }
  return rings[SWEEPS];
}
