// A thin face beside an arc can turn over, wherever its corners are. Then the curves inside its region are bent with the
// arc. That moves samples along the surface and not off it. It is decided once, at rest.
import { cross, dotAt, length, load, vec3 } from '../../math/vec3.js';
import { faceOf, ownerOf } from '../../mesh/edges.js';
import { edgeLength } from '../../mesh/face-geometry.js';
import type { Net } from '../../mesh/net.js';
import { CORNER_1, CORNER_2, writeHeader } from '../../patch/header.js';
import { projectedKernel, projectedSchema } from '../../patch/projected.js';
import type { Steps } from '../../steps.js';
import type { Posed } from '../../survey/machined/machining.js';
import { fixEdge, GUIDE, isStraight } from './curves.js';
import { decisionsOf } from './decisions.js';
import { writePlain } from './record.js';

/** A face is tried at these levels, and at each corner with one triangle of a much higher level. */
const LEVELS = [2, 4, 8];
const CORNER_LEVEL = 64;
/** Where two sides are one arc, that triangle is rightly thin, by the same factor as the level. */
const CORNER_WEIGHT = 16;
/** Of a sample triangle's area on the flat face. Below the first a face is worked on, and the work aims at the second. */
const LEAST_AREA = 0.03;
const SOUND_AREA = 0.2;
/** A face whose corners keep this share of their areas needs no trial. */
const SAFE_AREA = 0.6;
/** Nor does one whose normals are within 18° of its own, and whose sides' derivatives within this many altitudes of their chords. */
const SAFE_COSINE = 0.95;
const SAFE_SWERVE = 0.2;
/** A triangle that leans by 58° from the surface counts as having no area, since two such make a fold. */
const TILT_PRICE = 0.625;
const MAX_SWEEPS = 40;
/** A face is left when a sweep gains less than this share. */
const LEAST_GAIN = 0.01;
/** Faces that may be tried, in any mesh and for each of its faces. */
const TRIALS = 60_000;
const TRIALS_PER_FACE = 4;
/** An edge's derivative stays between these shares of its plain length, less 1, and this far aside. */
const [LEAST_STRETCH, MOST_STRETCH, MOST_TURN] = [-0.97, 1.5, 1.5];
const MOST_SHIFT = 2;
const STEP = 1e-4;

interface Probes {
  /** Barycentric triples. */
  points: Float64Array;
  /** Three points each, and the reciprocal of its share of the face. */
  triangles: number[][];
}

function probesOf(levels: number[]): Probes {
  const points: number[] = [];
  const places = new Map<number, number>();
  const at = (u: number, v: number): number => {
    const key = CORNER_LEVEL * (2 * CORNER_LEVEL * u + v);
    if (!places.has(key)) places.set(key, points.push(1 - u - v, u, v) / 3 - 1);
    return places.get(key)!;
  };
  const upright = (n: number, i: number, j: number): number[] => [
    at(i / n, j / n),
    at((i + 1) / n, j / n),
    at(i / n, (j + 1) / n),
    n * n,
  ];
  const triangles = [
    upright(CORNER_LEVEL, 0, 0),
    upright(CORNER_LEVEL, CORNER_LEVEL - 1, 0),
    upright(CORNER_LEVEL, 0, CORNER_LEVEL - 1),
  ];
  for (const corner of triangles) corner[3] *= CORNER_WEIGHT;
  for (const n of levels) {
    for (let i = 0; i < n; i++) {
      for (let j = 0; i + j < n; j++) {
        triangles.push(upright(n, i, j));
        if (i + j < n - 1)
          triangles.push([at((i + 1) / n, j / n), at((i + 1) / n, (j + 1) / n), at(i / n, (j + 1) / n), n * n]);
      }
    }
  }
  return { points: Float64Array.from(points), triangles };
}

const [p, d, e] = [vec3(), vec3(), vec3()];

function isNearlyFlat(net: Net, face: number): boolean {
  const longest = Math.max(edgeLength(net, 3 * face), edgeLength(net, 3 * face + 1), edgeLength(net, 3 * face + 2));
  load(p, net.faceNormals, 3 * face);
  for (let h = 3 * face; h < 3 * face + 3; h++) {
    if (dotAt(p, net.sectorNormals, 3 * net.sectorOf[h]) < SAFE_COSINE) return false;
    if (!isStraight(net, net.edgeOf[h], (SAFE_SWERVE * 2 * net.faceAreas[face]) / longest)) return false;
  }
  return true;
}

/** Twice a triangle's area, seen along the surface's normal, for each share of its face. */
function areaOf(s: Float64Array, triangle: number[]): number {
  // prettier-ignore
  const a = (6 * triangle[0]) | 0, b = (6 * triangle[1]) | 0, c = (6 * triangle[2]) | 0,
    dx = s[b] - s[a], dy = s[b + 1] - s[a + 1], dz = s[b + 2] - s[a + 2],
    ex = s[c] - s[a], ey = s[c + 1] - s[a + 1], ez = s[c + 2] - s[a + 2],
    x = dy * ez - dz * ey, y = dz * ex - dx * ez, z = dx * ey - dy * ex,
    nx = s[a + 3] + s[b + 3] + s[c + 3], ny = s[a + 4] + s[b + 4] + s[c + 4], nz = s[a + 5] + s[b + 5] + s[c + 5],
    inverse = 1 / (Math.sqrt(nx * nx + ny * ny + nz * nz) || 1), upright = x * (nx * inverse) + y * (ny * inverse) + z * (nz * inverse);
  return (upright - TILT_PRICE * Math.sqrt(Math.max(0, x * x + y * y + z * z - upright * upright))) * triangle[3];
}

class Untangler {
  trials = 0;
  /** The sum of the shares by which each step has lowered its cost. */
  gain = 0;
  readonly #net: Net;
  readonly #posed: Posed;
  readonly #quick = probesOf([2]);
  readonly #full = probesOf(LEVELS);
  readonly #record = new Float64Array(projectedSchema.size);
  readonly #samples = new Float64Array(2 * this.#full.points.length);
  /** The areas in a face or two: as they are, and after a small step in each of two numbers. */
  readonly #areas = [0, 1, 2].map(() => new Float64Array(2 * this.#full.triangles.length));

  constructor(net: Net, posed: Posed) {
    [this.#net, this.#posed] = [net, posed];
  }

  /** Evaluates a face's probes, and returns twice the area of the flat face. */
  #sample(face: number, { points }: Probes): number {
    const record = this.#record;
    writeHeader(this.#net, face, record);
    writePlain(this.#net, this.#posed, face, record);
    projectedKernel.evaluate(record, points, points.length / 3, this.#samples);
    return length(cross(d, load(d, record, CORNER_1), load(e, record, CORNER_2))) || 1;
  }

  /** Writes the probes' areas, and returns the least. With `before`, only those that were not sound there. */
  #measure(face: number, probes: Probes, areas: Float64Array, at = 0, before?: Float64Array): number {
    const { triangles } = probes;
    let flatArea = 0;
    let least = Infinity;
    for (let i = 0; i < triangles.length; i++) {
      if (before && !(before[at + i] < SOUND_AREA)) continue;
      flatArea ||= this.#sample(face, probes);
      least = Math.min(least, (areas[at + i] = areaOf(this.#samples, triangles[i]) / flatArea));
    }
    return least;
  }

  isTangled(face: number, isSuspect: boolean): boolean {
    if (!isSuspect && isNearlyFlat(this.#net, face)) return false;
    if (!isSuspect && this.#measure(face, this.#quick, this.#areas[0]) > SAFE_AREA) return false;
    return this.#measure(face, this.#full, this.#areas[0]) < LEAST_AREA;
  }

  /** The sum of the squares of what the areas lack. It may stop short once that has reached `bound`. */
  #cost(faces: number[], areas: Float64Array, bound: number): number {
    const count = this.#full.triangles.length;
    let sum = 0;
    for (let at = 0, i = 0; i < faces.length && sum < bound; i++) {
      this.#measure(faces[i], this.#full, areas, at);
      for (const end = at + count; at < end; at++) sum += Math.max(0, SOUND_AREA - areas[at]) ** 2;
    }
    return sum;
  }

  /** A step of Gauss and Newton's in two numbers that shape some faces, halved until it gains. */
  #descend(faces: number[], values: Float32Array, at: number, apply: () => void): void {
    const [areas, byX, byY] = this.#areas;
    const [x, y] = [values[at], values[at + 1]];
    const count = this.#full.triangles.length;
    const move = (dx: number, dy: number): void => {
      [values[at], values[at + 1]] = [x + dx, y + dy];
      apply();
      this.trials += faces.length;
    };
    move(0, 0);
    const cost = this.#cost(faces, areas, Infinity);
    if (cost === 0) return;
    for (const stepped of [byX, byY]) {
      move(stepped === byX ? STEP : 0, stepped === byY ? STEP : 0);
      faces.forEach((face, i) => this.#measure(face, this.#full, stepped, i * count, areas));
    }
    let [xx, xy, yy, pullX, pullY] = [0, 0, 0, 0, 0];
    for (let i = 0; i < faces.length * count; i++) {
      const lack = SOUND_AREA - areas[i];
      if (!(lack > 0)) continue;
      const [gx, gy] = [(byX[i] - areas[i]) / STEP, (byY[i] - areas[i]) / STEP];
      [xx, xy, yy, pullX, pullY] = [xx + gx * gx, xy + gx * gy, yy + gy * gy, pullX + gx * lack, pullY + gy * lack];
    }
    // Damping keeps a number that has little effect from running away.
    [xx, yy] = [1.01 * xx + cost, 1.01 * yy + cost];
    const [dx, dy] = [yy * pullX - xy * pullY, xx * pullY - xy * pullX].map((value) => value / (xx * yy - xy * xy));
    for (let share = 1.5; share > 0.05; share /= 2.5) {
      move(share * dx, share * dy);
      const gain = 1 - this.#cost(faces, byX, cost) / cost;
      if (gain > 0) return void (this.gain += gain);
    }
    [values[at], values[at + 1]] = [x, y];
    apply();
  }

  /** Returns the faces beside it that this may have changed. */
  relax(face: number): number[] {
    const [net, decisions] = [this.#net, decisionsOf(this.#posed)];
    const bends = (decisions.bends ??= new Float32Array(4 * net.edgeCount));
    const centreShifts = (decisions.centreShifts ??= new Float32Array(2 * net.faceCount));
    const changed = [face];
    for (let h = 3 * face; h < 3 * face + 3; h++) {
      const edge = net.edgeOf[h];
      if (net.fixedEdges![edge] !== GUIDE || net.twins[h] < 0) continue;
      const owner = ownerOf(net, edge);
      const faces = [faceOf(owner), faceOf(net.twins[owner])];
      for (const at of [4 * edge, 4 * edge + 2]) {
        this.#descend(faces, bends, at, () => {
          bends[at] = Math.min(MOST_STRETCH, Math.max(LEAST_STRETCH, bends[at]));
          bends[at + 1] = Math.min(MOST_TURN, Math.max(-MOST_TURN, bends[at + 1]));
          fixEdge(net, this.#posed, edge);
        });
      }
      changed.push(faceOf(net.twins[h]));
    }
    this.#descend([face], centreShifts, 2 * face, () => {
      for (const at of [2 * face, 2 * face + 1])
        centreShifts[at] = Math.min(MOST_SHIFT, Math.max(-MOST_SHIFT, centreShifts[at]));
    });
    return changed;
  }
}

export function* untangle(net: Net, posed: Posed): Steps {
  const untangler = new Untangler(net, posed);
  const allowance = TRIALS + TRIALS_PER_FACE * net.faceCount;
  let tangled: number[] = [];
  for (let face = 0; face < net.faceCount; face++) {
    if (net.exactFaces![face] && untangler.isTangled(face, false)) tangled.push(face);
    if (face % 1024 === 0) yield face / net.faceCount / 2;
  }
  for (let sweep = 0; sweep < MAX_SWEEPS && tangled.length > 0; sweep++) {
    const changed = new Set<number>();
    for (const face of tangled) {
      if (untangler.trials > allowance) return;
      const [before, beside] = [untangler.gain, untangler.relax(face)];
      if (untangler.gain - before > LEAST_GAIN) for (const each of beside) changed.add(each);
      yield 0.5 + untangler.trials / allowance / 2;
    }
    tangled = [...changed].filter((face) => untangler.isTangled(face, true));
  }
}
