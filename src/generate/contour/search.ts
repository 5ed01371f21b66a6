// Divides the box until each cell is empty or holds one plain sheet, by the test of Plantinga and Vegter, "Isotopic
// Approximation of Implicit Curves and Surfaces": any two gradients in the cell are within a right angle.
import { connectedGroups } from '../../math/lists.js';
import { copy, dotAt, load, vec3, type Vec3 } from '../../math/vec3.js';
import { ROOT_WIDTH, type Domain } from './domain.js';
import { Verdict, type ScalarField } from './field.js';
import { BROKEN, CAPPED, CELL, CREASED, EMPTY, KNOTTED, LEVEL, Octree, PLAIN, POINTS, STATE } from './octree.js';

/** No cell is divided below this share of the box, nor below so many rounding errors. */
const LEAST_WIDTH = 2 ** -24;
const LEAST_ROUNDINGS = 256;
/** Curves of undecided cells are left at these shares of the box: creases and poles, then all others. */
const CREASE_WIDTH = 1 / 128;
const KNOT_WIDTH = 1 / 1024;
/** A group of more undecided cells is a curve or a sheet. A smaller one may be a small part, and is divided further. */
const SMALL_GROUP = 400;
/** A corner looks alike at every scale, so it is left this many levels after the surface is first seen there. */
const CORNER_LEVELS = 3;
/** A sheet of creases may be a formula that changes branch on the surface. So many cells are asked, of which most must say so. */
const POLLED = 64;
const PLAIN_SHARE = 0.75;
const BORDERING_SHARE = 0.2;
const BOTH_SIGNS = 3;
/** Small groups are divided while they have fewer cells than this in all. */
const MOST_SMALL_CELLS = 20_000;
/** A curve doubles its cells at each level and a sheet quadruples them. Sheets are divided up to so many cells. */
const SHEET_GROWTH = 3;
const MOST_SHEET_CELLS = 120_000;
/** A crease is sought in cells no wider than this share of the box, however shallow it is. */
const WIDEST_CREASE = 1 / 32;
/** Slopes that do not narrow by this factor from a cell to its child hide ripples, which may be so many tolerances high. */
const NARROWING = 0.75;
const RIPPLE_TOLERANCES = 4;

const [low, high, faceLow, faceHigh] = [vec3(), vec3(), vec3(), vec3()];
const slopes = new Float64Array(6);
const jets = [new Float64Array(4), new Float64Array(4)];

/** Undecided cells that touch, and that were not divided further. */
export interface Knot {
  /** Whether a smooth field has no one direction there. Loose bounds alone can also leave cells undecided. */
  isSingular: boolean;
  /** Whether it shrank to a point. */
  isPoint: boolean;
  /** Whether it may hide thin parts, or sheets that lie close. */
  isThin: boolean;
  width: number;
  centres: Vec3[];
}

export interface Limits {
  maxCells: number;
  solid: boolean;
}

function shareOf(group: number[], passes: (cell: number) => boolean): number {
  const polled = group.filter((_, i) => i % Math.ceil(group.length / POLLED) === 0);
  return polled.filter(passes).length / polled.length;
}

export class Search {
  readonly tree: Octree;
  readonly knots: Knot[] = [];
  private readonly field: ScalarField;
  private readonly domain: Domain;
  private readonly solid: boolean;
  /** How far the gradient may vary in the last cell judged. */
  private spread = 0;
  private readonly sightings = new Map<number, number>();

  constructor(field: ScalarField, domain: Domain, { maxCells, solid }: Limits) {
    this.field = field;
    this.domain = domain;
    this.solid = solid;
    this.tree = new Octree(domain, maxCells);
  }

  /** Returns whether every cell was decided. With `patience`, it gives up at once below that width or on a knot. */
  run(patience?: { width: number; cells: number }): boolean {
    const { tree, domain, field } = this;
    const least = Math.max(LEAST_WIDTH * domain.size, LEAST_ROUNDINGS * domain.precision);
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
      const mayStop = !patience && domain.lastLevel === Infinity && width <= CREASE_WIDTH * domain.size;
      const parents = mayStop ? this.choose(open, width, growth > SHEET_GROWTH, width <= least) : open;
      const parentSpreads = spreads;
      [open, spreads] = [[], new Map<number, number>()];
      for (const parent of parents) {
        const first = tree.divide(parent);
        if (field.boundsOver) tree.balance(parent);
        const spread = parentSpreads.get(parent) ?? Infinity;
        const sightings = this.sightings.get(parent);
        for (let n = 0; n < 8; n++) {
          visit(first + CELL * n, width / 2, spread);
          if (sightings) this.sightings.set(first + CELL * n, sightings);
        }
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

  /** Whether enough of its cells are next to a plain one that the surface crosses. */
  private bordersSheets(group: number[]): boolean {
    const { tree } = this;
    const isCrossed = (cell: number): boolean =>
      cell >= 0 && tree.cells[cell + STATE] === PLAIN && this.signsOf(cell) === BOTH_SIGNS;
    return (
      shareOf(group, (cell) => POINTS.some((_, point) => isCrossed(tree.neighbour(cell, point)))) > BORDERING_SHARE
    );
  }

  /** A bit for each sign that the field has at a cell's corners. */
  private signsOf(cell: number): number {
    let signs = 0;
    for (let n = 0; n < 8; n++) signs |= this.field.valueAt(this.cornerOf(cell, n)) < 0 ? 1 : 2;
    return signs;
  }

  /** Whether a cell has gradients within a right angle at opposite corners, whatever its bounds say. */
  private looksPlain(cell: number): boolean {
    return [0, 1, 2, 3].every((n) => {
      this.field.gradientAt(this.cornerOf(cell, n), jets[0]);
      this.field.gradientAt(this.cornerOf(cell, 7 - n), jets[1]);
      return dotAt(load(low, jets[0], 1), jets[1], 1) > 0;
    });
  }

  private cornerOf(cell: number, n: number): Vec3 {
    const { cells } = this.tree;
    const side = ROOT_WIDTH >> cells[cell + LEVEL];
    return this.domain.place(
      low,
      cells[cell] + (n & 1) * side,
      cells[cell + 1] + ((n >> 1) & 1) * side,
      cells[cell + 2] + (n >> 2) * side,
    );
  }

  /** For how many levels the surface has been seen at the corners of a group. Its children will inherit that. */
  private sight(group: number[]): number {
    const { sightings } = this;
    const isSeen = group.some((cell) => this.signsOf(cell) === BOTH_SIGNS);
    const levels = isSeen ? 1 + Math.max(...group.map((cell) => sightings.get(cell) ?? 0)) : 0;
    for (const cell of group) sightings.set(cell, levels);
    return levels;
  }

  /** The undecided cells that are worth dividing. The rest become knots. */
  private choose(open: number[], width: number, isSheet: boolean, isLast: boolean): number[] {
    const { tree, domain } = this;
    const { cells } = tree;
    const isOpen = new Set(open);
    const groups = connectedGroups(open, (cell) => {
      const around: number[] = [];
      for (let point = 0; point < 27; point++) {
        const other = tree.neighbour(cell, point);
        if (isOpen.has(other)) around.push(other);
      }
      return around;
    });
    let smallCells = 0;
    const chosen = groups
      .sort((a, b) => a.length - b.length)
      .filter((group) => {
        const count = (state: number): number => group.filter((cell) => cells[cell + STATE] === state).length;
        const state = count(BROKEN) > group.length / 4 ? BROKEN : count(CREASED) > group.length / 4 ? CREASED : KNOTTED;
        const isSmall = group.length <= SMALL_GROUP;
        // What is neither the edge of a sheet that has been found, nor such a sheet itself, may be a thin part.
        const isThin =
          !isSmall &&
          (state === CREASED
            ? !(!isSheet && this.bordersSheets(group)) && shareOf(group, (cell) => this.looksPlain(cell)) <= PLAIN_SHARE
            : isSheet && state === KNOTTED);
        const sightings = state === KNOTTED || !isSmall ? 0 : this.sight(group);
        const isWorthIt =
          (isSmall && sightings <= CORNER_LEVELS && (smallCells += group.length) <= MOST_SMALL_CELLS) ||
          (isThin && open.length <= MOST_SHEET_CELLS) ||
          (state === KNOTTED && width > KNOT_WIDTH * domain.size && open.length <= MOST_SHEET_CELLS);
        if (isWorthIt && !isLast) return true;
        const half = ROOT_WIDTH >> (cells[group[0] + LEVEL] + 1);
        const centres = group.map((at) =>
          domain.place(vec3(), cells[at] + half, cells[at + 1] + half, cells[at + 2] + half),
        );
        const isSingular = state === KNOTTED && !isThin && !group.every((cell) => this.looksPlain(cell));
        this.knots.push({ isSingular, isPoint: isSmall && isLast, isThin, width, centres });
        return false;
      });
    return chosen.flat();
  }
}
