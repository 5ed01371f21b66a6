// One level of the fit, after Kazhdan and Hoppe, "Screened Poisson Surface Reconstruction": the B-splines near the
// points are weighted so that the field is zero at the points and has their normals as its gradient. That gradient
// keeps its length across the band, as a distance's does: the step of an indicator would leave ripples of the grid.
import { weigh } from '../volume/spline.js';
import { allNodes, gatherSites, nodesNear, TAPS, type Nodes, type Sites } from './nodes.js';
import type { SplineOctree } from './octree.js';
import type { Samples } from './samples.js';

/** What a zero at the points is worth beside the gradient. */
const SCREENING = 30;
/** A lone point holds no more than this area, in cells. */
const MOST_HOLD = 2;
/** The normals of a thin part nearly cancel. Down to this length their mean counts in full, so the field rises from it. */
const LEAST_AGREEMENT = 0.15;
/** The normals count for so little beyond the B-splines that reach them, so that the nearer side of a wall prevails. */
const OUTER_SHARE = 0.3;
/** Where a link sees less area than this, the points are too far to matter. */
const FAINT_AREA = 0.15;

/** Carries the flow two links further, faintly, so that the field is straight over all the pieces that hold the surface. */
function widen(flow: Float64Array, { unknowns, links: l }: Nodes): void {
  const average = (from: Float64Array): Float64Array => {
    const to = new Float64Array(from.length);
    for (let i = 0; i < unknowns; i++) {
      for (let link = 6 * i; link < 6 * i + 6; link++) {
        for (let k = 0; k < 4; k++) to[4 * i + k] += (from[4 * l[link] + k] + from[4 * i + k] / 6) / 7;
      }
    }
    return to;
  };
  const outer = average(average(flow));
  for (let at = 0; at < flow.length; at += 4) {
    for (let k = at; k < at + 4; k++) flow[k] += OUTER_SHARE * outer[k];
    const strength = Math.sqrt(flow[at] * flow[at] + flow[at + 1] * flow[at + 1] + flow[at + 2] * flow[at + 2]);
    if (strength === 0) continue;
    for (let k = at; k < at + 3; k++) flow[k] *= flow[at + 3] / Math.max(strength, LEAST_AGREEMENT * flow[at + 3]);
  }
}

/** The normal equations for the change in the unknown weights. Vectors have a last entry that stands for all the others. */
class System {
  readonly right: Float64Array;
  readonly diagonal: Float64Array;
  private readonly nodes: Nodes;
  /** For each site that counts: its B-splines, their values there, and how hard it holds. */
  private readonly taps: Int32Array;
  private readonly weights: Float32Array;
  private readonly holds: number[] = [];

  constructor(spline: SplineOctree, nodes: Nodes, sites: Sites) {
    const { table, unknowns } = (this.nodes = nodes);
    const { points, dipoles, areas, activeAreas } = sites;
    this.right = new Float64Array(table.count + 1);
    this.diagonal = new Float64Array(table.count + 1).fill(6);
    const isNear = (at: number): boolean => table.find(points[at] | 0, points[at + 1] | 0, points[at + 2] | 0) >= 0;
    const near = Int32Array.from(areas.keys()).filter((site) => isNear(3 * site));
    const taps = (this.taps = new Int32Array(TAPS * near.length));
    const weights = (this.weights = new Float32Array(taps.length));
    // For each node, the dipoles and then the areas that it sees.
    const flow = new Float64Array(4 * (table.count + 1));
    near.forEach((site, s) => {
      const at = 3 * site;
      const [i, j, k] = [points[at] | 0, points[at + 1] | 0, points[at + 2] | 0];
      weigh(points[at] - i - 0.5, points[at + 1] - j - 0.5, points[at + 2] - k - 0.5, weights, TAPS * s);
      for (let n = 0, tap = TAPS * s; n < TAPS; n++, tap++) {
        const node = table.find(i - 1 + (n % 3), j - 1 + (((n / 3) | 0) % 3), k - 1 + ((n / 9) | 0));
        const to = 4 * (taps[tap] = node < 0 || node >= unknowns ? table.count : node);
        for (let axis = 0; axis < 3; axis++) flow[to + axis] += weights[tap] * dipoles[at + axis];
        flow[to + 3] += weights[tap] * activeAreas[site];
      }
    });
    widen(flow, nodes);
    this.addGradients(spline, flow);
    const [jet, side] = [new Float64Array(4), 2 ** -spline.depth];
    near.forEach((site, s) => {
      const hold = SCREENING * Math.min(MOST_HOLD, areas[site]);
      this.holds.push(hold);
      spline.gradientAt(side * points[3 * site], side * points[3 * site + 1], side * points[3 * site + 2], jet);
      for (let tap = TAPS * s; tap < TAPS * (s + 1); tap++) {
        this.right[taps[tap]] -= hold * weights[tap] * jet[0];
        this.diagonal[taps[tap]] += hold * weights[tap] * weights[tap];
      }
    });
  }

  multiply(x: Float64Array, out: Float64Array): void {
    const { taps, weights, holds } = this;
    const { unknowns, links: l } = this.nodes;
    for (let i = 0, at = 0; i < unknowns; i++, at += 6) {
      out[i] = 6 * x[i] - x[l[at]] - x[l[at + 1]] - x[l[at + 2]] - x[l[at + 3]] - x[l[at + 4]] - x[l[at + 5]];
    }
    for (let s = 0, start = 0; s < holds.length; s++, start += TAPS) {
      let value = 0;
      for (let tap = start; tap < start + TAPS; tap++) value += weights[tap] * x[taps[tap]];
      value *= holds[s];
      for (let tap = start; tap < start + TAPS; tap++) out[taps[tap]] += value * weights[tap];
    }
  }

  /** Along each link, the field should climb as the mean normal there says. With no points near, it stays as it is. */
  private addGradients(spline: SplineOctree, flow: Float64Array): void {
    const { table, unknowns, links } = this.nodes;
    const [{ keys }, length] = [table, 2 ** -spline.depth];
    const values = new Float64Array(table.count);
    for (let i = 0; i < table.count; i++)
      values[i] = spline.coefficientAt(keys[3 * i], keys[3 * i + 1], keys[3 * i + 2]);
    for (let i = 0; i < unknowns; i++) {
      for (let side = 0; side < 6; side++) {
        const j = links[6 * i + side];
        const area = flow[4 * i + 3] + flow[4 * j + 3];
        const climb = (flow[4 * i + (side >> 1)] + flow[4 * j + (side >> 1)]) * (side & 1 ? length : -length);
        if (j !== i) this.right[i] += (area * (values[j] - values[i]) - climb) / (area + FAINT_AREA);
      }
    }
  }
}

/** Conjugate gradients, with the diagonal as preconditioner. */
function solve(system: System, count: number, steps: number): Float64Array {
  const { right: residual, diagonal } = system;
  const [x, direction, product] = [0, 1, 2].map(() => new Float64Array(residual.length));
  for (let step = 0, last = Infinity; step < steps; step++) {
    // prettier-ignore
    let square = 0, curvature = 0;
    for (let i = 0; i < count; i++) square += (residual[i] * residual[i]) / diagonal[i];
    for (let i = 0; i < count; i++) direction[i] = residual[i] / diagonal[i] + (square / last) * direction[i];
    system.multiply(direction, product);
    for (let i = 0; i < count; i++) curvature += direction[i] * product[i];
    if (!(curvature > 0)) break;
    for (let i = 0; i < count; i++) {
      x[i] += (square / curvature) * direction[i];
      residual[i] -= (square / curvature) * product[i];
    }
    last = square;
  }
  return x;
}

/** The first level covers the cube, and needs more steps than a band that starts from the level before. */
export const FIRST_LEVEL = 4;
const [FIRST_STEPS, LATER_STEPS] = [80, 16];

/** Adds a level to the spline round the active points. The others only hold the surface where it is. */
export function addLevel(spline: SplineOctree, level: number, samples: Samples, isActive: Uint8Array): void {
  spline.deepen(level);
  const sites = gatherSites(samples, isActive, 2 ** level);
  const nodes = level === FIRST_LEVEL ? allNodes(2 ** level) : nodesNear(sites);
  const system = new System(spline, nodes, sites);
  const changes = solve(system, nodes.unknowns, level === FIRST_LEVEL ? FIRST_STEPS : LATER_STEPS);
  const { keys } = nodes.table;
  for (let i = 0; i < nodes.unknowns; i++) spline.add(keys[3 * i], keys[3 * i + 1], keys[3 * i + 2], changes[i]);
}
