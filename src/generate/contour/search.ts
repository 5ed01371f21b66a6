// Divides the box until each cell is empty or holds one plain sheet, by the test of Plantinga and Vegter, "Isotopic
// Approximation of Implicit Curves and Surfaces": any two gradients in the cell are within a right angle.
import { copy, vec3, type Vec3 } from '../../math/vec3.js';
import { ROOT_WIDTH, type Domain } from './domain.js';
import { Verdict, type ScalarField } from './field.js';
import { Triage, type Knot } from './knots.js';
import { BROKEN, CAPPED, CELL, CREASED, EMPTY, KNOTTED, LEVEL, Octree, PLAIN, STATE } from './octree.js';

/** A crease is sought in cells no wider than this share of the box, however shallow it is. */
const WIDEST_CREASE = 1 / 32;
/** Slopes that do not narrow by this factor from a cell to its child hide ripples, which may be so many tolerances high. */
const NARROWING = 0.75;
const RIPPLE_TOLERANCES = 4;

const [low, high, faceLow, faceHigh] = [vec3(), vec3(), vec3(), vec3()];
const slopes = new Float64Array(6);

export interface Limits {
  maxCells: number;
  solid: boolean;
}

export class Search {
  readonly tree: Octree;
  readonly knots: Knot[];
  private readonly triage: Triage;
  private readonly field: ScalarField;
  private readonly domain: Domain;
  private readonly solid: boolean;
  /** How far the gradient may vary in the last cell judged. */
  private spread = 0;

  constructor(field: ScalarField, domain: Domain, { maxCells, solid }: Limits) {
    this.field = field;
    this.domain = domain;
    this.solid = solid;
    this.tree = new Octree(domain, maxCells);
    this.triage = new Triage(field, this.tree);
    this.knots = this.triage.knots;
  }

  /** Returns whether every cell was decided. With `patience`, it leaves no knots, and gives up past that width or count. */
  run(patience?: { width: number; cells: number }): boolean {
    const { tree, domain, field } = this;
    let open: number[] = [];
    let spreads = new Map<number, number>();
    const visit = (cell: number, width: number, parentSpread: number): void => {
      const state = (tree.cells[cell + STATE] = this.judge(cell, width, parentSpread));
      if (state <= PLAIN) return;
      open.push(cell);
      if (this.spread < Infinity) spreads.set(cell, this.spread);
    };
    for (let cell = 0; cell < tree.end; cell += CELL) visit(cell, domain.widthAt(0), 0);
    for (let level = 0, before = 1; open.length > 0 && level < domain.lastLevel; level++) {
      const width = domain.widthAt(level);
      if (patience && (width < patience.width || tree.end > CELL * patience.cells)) return false;
      const growth = open.length / before;
      before = open.length;
      const parents = patience || domain.lastLevel < Infinity ? open : this.triage.choose(open, width, growth);
      const parentSpreads = spreads;
      [open, spreads] = [[], new Map<number, number>()];
      for (const parent of parents) {
        const first = tree.divide(parent);
        if (field.boundsOver) tree.balance(parent);
        const spread = parentSpreads.get(parent) ?? Infinity;
        this.triage.bequeath(parent, first);
        for (let n = 0; n < 8; n++) visit(first + CELL * n, width / 2, spread);
      }
    }
    return open.length === 0 && this.knots.length === 0;
  }

  private boundsOver(min: Vec3, max: Vec3): Verdict {
    for (let k = 0; k < 6; k++) slopes[k] = k & 1 ? Infinity : -Infinity;
    return this.field.boundsOver?.(min, max, slopes) ?? Verdict.smooth;
  }

  private judge(cell: number, width: number, parentSpread: number): number {
    const { domain } = this;
    const { cells } = this.tree;
    const side = ROOT_WIDTH >> cells[cell + LEVEL];
    const [i, j, k] = [cells[cell], cells[cell + 1], cells[cell + 2]];
    const walls = domain.wallsAt(i, j, k, side);
    const verdict = this.boundsOver(domain.place(low, i, j, k), domain.place(high, i + side, j + side, k + side));
    this.spread = Infinity;
    if (verdict === Verdict.empty) return this.solid && walls ? CAPPED : EMPTY;
    if (verdict === Verdict.broken) return BROKEN;
    // prettier-ignore
    let product = 0, spread = 0, steepness = 0, monotone = 0;
    for (let axis = 0; axis < 3; axis++) {
      const least = slopes[2 * axis];
      const most = slopes[2 * axis + 1];
      product += Math.min(least * least, least * most, most * most);
      spread += (most - least) * (most - least);
      steepness += ((most + least) * (most + least)) / 4;
      if (least > 0 || most < 0) monotone |= 3 << (2 * axis);
    }
    this.spread = Math.sqrt(spread);
    if (verdict === Verdict.creased) {
      if (!(product > 0) || width > WIDEST_CREASE * domain.size) return CREASED;
    } else {
      const isLow = width * this.spread <= RIPPLE_TOLERANCES * domain.tolerance * Math.sqrt(steepness);
      if (!(product > 0 && (isLow || this.spread <= NARROWING * parentSpread))) return KNOTTED;
    }
    return walls === 0 || this.areWallsPlain(walls, monotone) ? PLAIN : CREASED;
  }

  /** Whether the field is monotone along each face and edge of the cell in the box's walls, or has no zero there. */
  private areWallsPlain(walls: number, monotone: number): boolean {
    for (let first = 0; first < 6; first++) {
      for (let second = first; second < 6 && walls & (1 << first); second++) {
        if (!(walls & (1 << second)) || second === (first ^ 1)) continue;
        const along = 63 & ~(3 << (first & 6)) & ~(3 << (second & 6));
        if (monotone & along) continue;
        copy(faceLow, low);
        copy(faceHigh, high);
        for (const wall of [first, second])
          faceLow[wall >> 1] = faceHigh[wall >> 1] = (wall & 1 ? high : low)[wall >> 1];
        if (this.boundsOver(faceLow, faceHigh) === Verdict.empty) continue;
        const isMonotone = (k: number): boolean => slopes[2 * k] > 0 || slopes[2 * k + 1] < 0;
        if (![0, 1, 2].some((k) => along & (1 << (2 * k)) && isMonotone(k))) return false;
      }
    }
    return true;
  }
}
