// Some cells are never decided: those on a crease, a pole or a singular place. This tells them from the cells of a small
// or thin part, which only need dividing further, by how many there are and how their number grows.
import { connectedGroups } from '../../math/lists.js';
import { dotAt, load, vec3, type Vec3 } from '../../math/vec3.js';
import { ROOT_WIDTH, type Domain } from './domain.js';
import type { ScalarField } from './field.js';
import { BROKEN, CELL, CREASED, KNOTTED, LEVEL, PLAIN, POINTS, STATE, type Octree } from './octree.js';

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

const low = vec3();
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

function shareOf(group: number[], passes: (cell: number) => boolean): number {
  const polled = group.filter((_, i) => i % Math.ceil(group.length / POLLED) === 0);
  return polled.filter(passes).length / polled.length;
}

export class Triage {
  readonly knots: Knot[] = [];
  private readonly field: ScalarField;
  private readonly tree: Octree;
  private readonly domain: Domain;
  private readonly sightings = new Map<number, number>();

  constructor(field: ScalarField, tree: Octree) {
    this.field = field;
    this.tree = tree;
    this.domain = tree.domain;
  }

  /** Of a level's undecided cells, `growth` times as many as the last one had, those worth dividing. The rest are knots. */
  choose(open: number[], width: number, growth: number): number[] {
    const { domain } = this;
    if (width > CREASE_WIDTH * domain.size) return open;
    const isLast = width <= Math.max(LEAST_WIDTH * domain.size, LEAST_ROUNDINGS * domain.precision);
    let smallCells = 0;
    const chosen = this.groupsOf(open).filter((group) => {
      const state = this.stateOf(group);
      const isSmall = group.length <= SMALL_GROUP;
      const isThin = !isSmall && this.mayBeThin(group, state, growth > SHEET_GROWTH);
      const sightings = state === KNOTTED || !isSmall ? 0 : this.sight(group);
      const isWorthIt =
        (isSmall && sightings <= CORNER_LEVELS && (smallCells += group.length) <= MOST_SMALL_CELLS) ||
        ((isThin || (state === KNOTTED && width > KNOT_WIDTH * domain.size)) && open.length <= MOST_SHEET_CELLS);
      if (isWorthIt && !isLast) return true;
      const isSingular = state === KNOTTED && !isThin && !group.every((cell) => this.looksPlain(cell));
      const centres = group.map((cell) => this.placeIn(vec3(), cell, 1 / 2, 1 / 2, 1 / 2));
      this.knots.push({ isSingular, isPoint: isSmall && isLast, isThin, width, centres });
      return false;
    });
    return chosen.flat();
  }

  /** Passes what is known of a cell to its children. */
  bequeath(parent: number, first: number): void {
    const sightings = this.sightings.get(parent);
    if (sightings) for (let n = 0; n < 8; n++) this.sightings.set(first + CELL * n, sightings);
  }

  /** The smallest first. */
  private groupsOf(open: number[]): number[][] {
    const isOpen = new Set(open);
    const groups = connectedGroups(open, (cell) => {
      const around: number[] = [];
      for (let point = 0; point < 27; point++) {
        const other = this.tree.neighbour(cell, point);
        if (isOpen.has(other)) around.push(other);
      }
      return around;
    });
    return groups.sort((a, b) => a.length - b.length);
  }

  /** The worst that a quarter of the cells have. */
  private stateOf(group: number[]): number {
    const count = (state: number): number => group.filter((cell) => this.tree.cells[cell + STATE] === state).length;
    return [BROKEN, CREASED].find((state) => count(state) > group.length / 4) ?? KNOTTED;
  }

  /** What is neither the edge of a sheet that has been found, nor such a sheet itself, may be a thin part. */
  private mayBeThin(group: number[], state: number, isSheet: boolean): boolean {
    if (state !== CREASED) return isSheet && state === KNOTTED;
    const isEdge = !isSheet && shareOf(group, (cell) => this.bordersSheet(cell)) > BORDERING_SHARE;
    return !isEdge && shareOf(group, (cell) => this.looksPlain(cell)) <= PLAIN_SHARE;
  }

  /** Whether a cell is next to a plain one that the surface crosses. */
  private bordersSheet(cell: number): boolean {
    return POINTS.some((_, point) => {
      const other = this.tree.neighbour(cell, point);
      return other >= 0 && this.tree.cells[other + STATE] === PLAIN && this.signsOf(other) === BOTH_SIGNS;
    });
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
    return this.placeIn(low, cell, n & 1, (n >> 1) & 1, n >> 2);
  }

  /** The point at these shares of a cell's sides. */
  private placeIn(out: Vec3, cell: number, u: number, v: number, w: number): Vec3 {
    const { cells } = this.tree;
    const side = ROOT_WIDTH >> cells[cell + LEVEL];
    return this.domain.place(out, cells[cell] + u * side, cells[cell + 1] + v * side, cells[cell + 2] + w * side);
  }

  /** For how many levels the surface has been seen at the corners of a group. Its children will inherit that. */
  private sight(group: number[]): number {
    const { sightings } = this;
    // A part far smaller than its cells may hold one sample by luck, which eight cells share.
    const crossed = group.filter((cell) => this.signsOf(cell) === BOTH_SIGNS);
    const isSeen = crossed.length > 8 || crossed.some((cell) => this.bordersSheet(cell));
    const levels = isSeen ? 1 + Math.max(...group.map((cell) => sightings.get(cell) ?? 0)) : 0;
    for (const cell of group) sightings.set(cell, levels);
    return levels;
  }
}
