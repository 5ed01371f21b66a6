// The faces between a mask's inside and outside, as a net of points that is faired with its volume kept. The net is that
// of Gibson, "Constrained Elastic Surface Nets", turned dual. It moves by surface diffusion and not by its tension, so
// that it does not shrink. Since it is faired along itself, a thin wall comes out as smooth as a thick one.
import type { Grid } from './grid.js';

/** With momentum, these steps flatten terraces about ten voxels wide. */
const STEPS = 50;
const MOMENTUM = 0.92;
/** The share of the way to its neighbours' mean that a point goes in a step. */
const RATE = 0.5;
/** A point slows once its bend exceeds this over the number of steps: stairs are gone by then, and features stay. */
const FEATURE_BEND = 0.28;
/** It also slows once it has drifted this far from the faces, in voxels: then it is more than a stair. */
const FEATURE_DRIFT = 0.6;
/** A cube's face centres lie 0.12 inside the ball of its volume. That is about this times the turn between their normals. */
const BULGE = 0.09;

/** Points on a surface, with unit normals that face outward. Lengths are in voxels. */
export interface Boundary {
  points: Float32Array;
  normals: Float32Array;
}

/** Each face's centre, and its four neighbours, counter-clockwise from outside. At the rim a face is its own neighbour. */
function linkFaces(grid: Grid, count: number, firstFaces: Int32Array): { centres: Float32Array; links: Int32Array } {
  const { coefficients: c, steps, size } = grid;
  // A face is known by the voxel before it and its axis.
  const keys = new Int32Array(count);
  let found = 0;
  grid.forEachCrossing((at, axis) => {
    if (found === 0 || keys[found - 1] >> 2 !== at) firstFaces[at] = found;
    keys[found++] = 4 * at + axis;
  });
  const between = (a: number, b: number, axis: number): number => {
    let face = firstFaces[Math.min(a, b)];
    while ((keys[face] & 3) !== axis) face++;
    return face;
  };
  const [centres, links] = [new Float32Array(3 * count), new Int32Array(4 * count)];
  for (let face = 0; face < count; face++) {
    const [at, axis] = [keys[face] >> 2, keys[face] & 3];
    for (let k = 0; k < 3; k++) centres[3 * face + k] = (Math.floor(at / steps[k]) % size[k]) + (k === axis ? 0.5 : 0);
    const facesUp = c[at] < 0;
    const inner = facesUp ? at : at + steps[axis];
    const outer = facesUp ? at + steps[axis] : at;
    for (let side = 0; side < 4; side++) {
      const along = (axis + (side % 2 === +facesUp ? 2 : 1)) % 3;
      const place = centres[3 * face + along] + (side < 2 ? 1 : -1);
      const step = side < 2 ? steps[along] : -steps[along];
      let next;
      if (place < 0 || place >= size[along]) next = face;
      // Voxels that share only an edge are joined.
      else if (c[outer + step] < 0) next = between(outer, outer + step, along);
      else if (c[inner + step] < 0) next = between(inner + step, outer + step, axis);
      else next = between(inner, inner + step, along);
      links[4 * face + side] = next;
    }
  }
  return { centres, links };
}

/** Writes each point's unit normal, and the area that it stands for. */
function findNormals(p: Float32Array, links: Int32Array, normals: Float32Array, areas: Float32Array): void {
  for (let i = 0; i < areas.length; i++) {
    // prettier-ignore
    const a = 3 * links[4 * i], b = 3 * links[4 * i + 1], c = 3 * links[4 * i + 2], d = 3 * links[4 * i + 3];
    // prettier-ignore
    const ux = p[a] - p[c], uy = p[a + 1] - p[c + 1], uz = p[a + 2] - p[c + 2],
      vx = p[b] - p[d], vy = p[b + 1] - p[d + 1], vz = p[b + 2] - p[d + 2];
    // prettier-ignore
    const x = uy * vz - uz * vy, y = uz * vx - ux * vz, z = ux * vy - uy * vx;
    const length = Math.sqrt(x * x + y * y + z * z) + 1e-12;
    normals[3 * i] = x / length;
    normals[3 * i + 1] = y / length;
    normals[3 * i + 2] = z / length;
    areas[i] = length / 4;
  }
}

/** Writes each point's bend: 1 less the mean cosine between its normal and those of its neighbours. */
function findBends(n: Float32Array, links: Int32Array, bends: Float32Array): void {
  for (let i = 0; i < bends.length; i++) {
    // prettier-ignore
    const a = 3 * links[4 * i], b = 3 * links[4 * i + 1], c = 3 * links[4 * i + 2], d = 3 * links[4 * i + 3];
    let sum = 0;
    for (let k = 0; k < 3; k++) sum += n[3 * i + k] * (n[a + k] + n[b + k] + n[c + k] + n[d + k]);
    bends[i] = 1 - sum / 4;
  }
}

function average(from: Float32Array, links: Int32Array, to: Float32Array): void {
  for (let i = 0, at = 0; i < from.length; i++, at += 4) {
    to[i] = (from[i] + from[links[at]] + from[links[at + 1]] + from[links[at + 2]] + from[links[at + 3]]) / 5;
  }
}

class Net implements Boundary {
  readonly points: Float32Array;
  readonly normals: Float32Array;
  private readonly links: Int32Array;
  private readonly velocities: Float32Array;
  private readonly areas: Float32Array;
  private readonly bends: Float32Array;
  /** How far each point has moved along its normal. */
  private readonly drifts: Float32Array;
  /** From 0 for a point that stays to 1 for one that moves freely. */
  private readonly mobilities: Float32Array;
  /** The volume that a step would gain near each point. */
  private readonly gains: Float32Array;
  private readonly spare: Float32Array;

  constructor(points: Float32Array, links: Int32Array) {
    this.points = points;
    this.links = links;
    [this.normals, this.velocities] = [0, 1].map(() => new Float32Array(points.length));
    [this.areas, this.bends, this.drifts, this.mobilities, this.gains, this.spare] = Array.from(
      { length: 6 },
      () => new Float32Array(points.length / 3),
    );
  }

  /** Finds normals, areas and bends. */
  measure(): void {
    findNormals(this.points, this.links, this.normals, this.areas);
    findBends(this.normals, this.links, this.bends);
    this.spread(this.bends);
  }

  /** Moves each point toward its neighbours, and then along its normal to give back the volume that this takes. */
  advance(step: number): void {
    const { points, normals, velocities, areas, drifts, mobilities, gains } = this;
    this.pull(step);
    for (let pass = 0; pass < 2; pass++) {
      this.spread(gains);
      this.spread(areas);
    }
    for (let i = 0; i < areas.length; i++) {
      const depth = (mobilities[i] * gains[i]) / areas[i];
      for (let at = 3 * i; at < 3 * i + 3; at++) {
        points[at] += velocities[at] -= depth * normals[at];
        drifts[i] += velocities[at] * normals[at];
      }
    }
  }

  /** A convex surface through the points holds less than the faces did, and a concave one more. */
  swell(): void {
    const { points: p, normals: n, links, bends: turns } = this;
    for (let i = 0; i < turns.length; i++) {
      turns[i] = 0;
      for (let link = 4 * i; link < 4 * i + 4; link++) {
        // prettier-ignore
        let turn = 0, square = 1e-12;
        for (let a = 3 * i, b = 3 * links[link]; a < 3 * i + 3; a++, b++) {
          turn += (n[b] - n[a]) * (p[b] - p[a]);
          square += (p[b] - p[a]) * (p[b] - p[a]);
        }
        turns[i] += turn / Math.sqrt(square) / 4;
      }
    }
    this.spread(turns);
    for (let at = 0; at < p.length; at++) p[at] += BULGE * turns[Math.floor(at / 3)] * n[at];
  }

  private pull(step: number): void {
    const { points: p, links, normals, velocities, areas, bends, drifts, mobilities, gains } = this;
    const momentum = Math.min(MOMENTUM, step / (step + 3));
    for (let i = 0; i < areas.length; i++) {
      // prettier-ignore
      const a = 3 * links[4 * i], b = 3 * links[4 * i + 1], c = 3 * links[4 * i + 2], d = 3 * links[4 * i + 3];
      const bend = (bends[i] * step) / FEATURE_BEND;
      const drift = (drifts[i] * drifts[i]) / (FEATURE_DRIFT * FEATURE_DRIFT);
      const excess = bend * bend + drift * drift;
      const mobility = 1 / (1 + excess * excess);
      let gain = 0;
      for (let k = 0, at = 3 * i; k < 3; k++, at++) {
        const change = mobility * RATE * ((p[a + k] + p[b + k] + p[c + k] + p[d + k]) / 4 - p[at]);
        velocities[at] = mobility * momentum * velocities[at] + change;
        gain += change * normals[at];
      }
      gains[i] = gain * areas[i];
      areas[i] *= mobilities[i] = mobility * areas[i];
    }
  }

  /** Shares each value among the points within two links, which keeps their sum. */
  private spread(values: Float32Array): void {
    average(values, this.links, this.spare);
    average(this.spare, this.links, values);
  }
}

/** `scratch` has room for a number for each voxel. */
export function fairBoundary(grid: Grid, count: number, scratch: Int32Array): Boundary {
  const { centres, links } = linkFaces(grid, count, scratch);
  const net = new Net(centres, links);
  net.measure();
  for (let step = 0; step < STEPS; step++) {
    net.advance(step);
    net.measure();
  }
  net.swell();
  return net;
}
