// A quadratic height field round a sector, by least squares over one ring of neighbours after another. It follows
// curvature, so unlike an average it does not shrink what it smooths.
import { addOuter, factorise } from '../../../math/cholesky.js';
import {
  addScaled,
  copy,
  cross,
  dot,
  dotAt,
  load,
  perpendicular,
  sub,
  unit,
  vec3,
  type Vec3,
} from '../../../math/vec3.js';
import { isOnCrease, type Sheet } from './sheet.js';

/** 1, x and y, which make a plane, and then x², xy and y². */
const TERMS = 6;
const PLANE_TERMS = 3;
/** Noise alone lets the curved terms explain three variances on average. Up to this many, they count for nothing. */
const CHANCE = 4;
/** A neighbour whose normal is at a lower cosine, that of 70°, is not in the same height field. */
const LEAST_COSINE = 0.34;
/** Keeps a narrow strip, which says nothing of the curvature across it, flat that way. */
const RIDGE = 1e-3;
/** Bounds the work round a vertex of very many edges. */
const MOST_POINTS = 400;

export class HeightFit {
  /** Of the last solution: the field's height over the origin, its unit normal there, and the residuals' variance. */
  height = 0;
  readonly normal = vec3();
  variance = 0;
  /** The direction in which heights are measured. */
  readonly up = vec3();

  private readonly sheet: Sheet;
  private readonly points: Float64Array;
  private readonly creaseWeight: number;
  private readonly visits: Int32Array;
  private readonly reached = new Int32Array(MOST_POINTS);
  private readonly origin = vec3();
  private readonly east = vec3();
  private readonly north = vec3();
  private readonly offset = vec3();
  private readonly row = new Float64Array(TERMS);
  private readonly matrix = new Float64Array(TERMS * TERMS);
  private readonly moments = new Float64Array(TERMS);
  private readonly factor = new Float64Array(TERMS * TERMS);
  private readonly solution = new Float64Array(TERMS);
  private squares = 0;
  private visit = 0;
  private ringStart = 0;
  private count = 0;

  /** A point on a crease may belong to the other side alone, so it can be given less weight. */
  constructor(sheet: Sheet, points: Float64Array, creaseWeight = 1) {
    this.sheet = sheet;
    this.points = points;
    this.creaseWeight = creaseWeight;
    this.visits = new Int32Array(sheet.sectorCount);
  }

  start(sector: number, origin: Vec3): void {
    copy(this.origin, origin);
    load(this.up, this.sheet.normals, 3 * sector);
    cross(this.north, this.up, perpendicular(this.east, this.up));
    this.matrix.fill(0);
    this.moments.fill(0);
    this.squares = this.ringStart = this.count = 0;
    this.visit++;
    this.add(sector);
  }

  /** Takes in the next ring. False if there is none. */
  grow(leastCosine = LEAST_COSINE): boolean {
    const { starts, items } = this.sheet.neighbours;
    const { reached, visits, count, up } = this;
    for (let i = this.ringStart; i < count; i++) {
      for (let j = starts[reached[i]]; j < starts[reached[i] + 1] && this.count < MOST_POINTS; j++) {
        if (visits[items[j]] !== this.visit && dotAt(up, this.sheet.normals, 3 * items[j]) > leastCosine)
          this.add(items[j]);
      }
    }
    this.ringStart = count;
    return this.count > count;
  }

  /** False unless the points' weights exceed the terms by `spare`. Curvature that `noise`, a variance, could fake is left out. */
  solve(spare: number, noise = 0): boolean {
    const { factor, solution, normal } = this;
    const weight = this.matrix[0];
    if (weight < TERMS + spare) return false;
    factor.set(this.matrix);
    const spread = (factor[TERMS + 1] + factor[2 * TERMS + 2]) / weight;
    for (let i = 1; i < TERMS; i++) factor[TERMS * i + i] += RIDGE * (i < PLANE_TERMS ? spread / 100 : spread * spread);
    if (!factorise(factor, TERMS)) return false;

    // Halfway through the substitution, each number's square is what its term explains beyond the earlier ones.
    let flat = 0;
    let curved = 0;
    for (let i = 0; i < TERMS; i++) {
      let sum = this.moments[i];
      for (let k = 0; k < i; k++) sum -= factor[TERMS * i + k] * solution[k];
      solution[i] = sum / factor[TERMS * i + i];
      if (i < PLANE_TERMS) flat += solution[i] ** 2;
      else curved += solution[i] ** 2;
    }
    const kept = curved > CHANCE * noise ? 1 - ((CHANCE * noise) / curved) ** 2 : 0;
    for (let i = TERMS - 1; i >= 0; i--) {
      let sum = i < PLANE_TERMS ? solution[i] : kept * solution[i];
      for (let k = i + 1; k < TERMS; k++) sum -= factor[TERMS * k + i] * solution[k];
      solution[i] = sum / factor[TERMS * i + i];
    }
    this.variance = Math.max(0, this.squares - flat - curved) / (weight - TERMS);
    this.height = solution[0];
    unit(addScaled(normal, addScaled(normal, this.up, this.east, -solution[1]), this.north, -solution[2]));
    return true;
  }

  private add(sector: number): void {
    const { offset, row, sheet } = this;
    this.visits[sector] = this.visit;
    this.reached[this.count++] = sector;
    const weight = isOnCrease(sheet, sheet.vertices[sector]) ? this.creaseWeight : 1;
    sub(offset, load(offset, this.points, 3 * sheet.vertices[sector]), this.origin);
    const x = dot(offset, this.east);
    const y = dot(offset, this.north);
    const z = dot(offset, this.up);
    row[0] = 1;
    row[1] = x;
    row[2] = y;
    row[3] = x * x;
    row[4] = x * y;
    row[5] = y * y;
    addOuter(this.matrix, row, TERMS, weight);
    for (let i = 0; i < TERMS; i++) this.moments[i] += weight * z * row[i];
    this.squares += weight * z * z;
  }
}
