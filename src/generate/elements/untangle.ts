// A curved prism can be sound where an element with straight edges is not. This mends such elements.
import { groupByKey, type Lists } from '../../math/lists.js';
import { addScaled, axes, between, copy, distance, length, load, store, unit, vec3 } from '../../math/vec3.js';
import type { Vec3 } from '../../math/vec3.js';
import { jacobianOf } from './jacobian.js';
import { splitCell, type Lattice } from './lattice.js';

/** The scaled Jacobian that a move aims at, and the one at which it may stop. Barely positive would not survive rounding. */
const MARGIN = 0.02;
const ENOUGH = 0.005;
/** How far a node may go, and its first and least step: shares of its longest edge, or of the wall's thickness if less. */
const REACH = 0.5;
const FIRST_STEP = 2 ** -6;
const LEAST_STEP = 2 ** -14;
/** A node takes few steps at a time, so that its neighbours share the move. */
const MAX_STEPS = 12;
const MAX_ROUNDS = 40;
/** The work ends after so many Jacobians, and a few more for each element. A shell that folds widely cannot be mended. */
const BUDGET = 2e6;
const BUDGET_PER_ELEMENT = 4;

const [d, best, start] = [vec3(), vec3(), vec3()];

class Untangler {
  /** Where each node that was tried had been, and how far it may go. */
  readonly origins = new Map<number, { position: Vec3; reach: number }>();
  budget: number;
  readonly #lattice: Lattice;
  readonly #positions: Float64Array;
  readonly #layers: number;
  /** The longest column. */
  #thickness = 0;
  /** Per column, its places in the lattice's cells. */
  #around!: Lists;

  constructor(lattice: Lattice, positions: Float64Array, layers: number) {
    this.#lattice = lattice;
    this.#positions = positions;
    this.#layers = layers;
    this.budget = BUDGET + BUDGET_PER_ELEMENT * layers * lattice.cellCount;
  }

  /** The least Jacobian over a cell. */
  worst(cell: number, cells = this.#lattice.cells): number {
    let least = 1;
    for (let layer = 0; layer < this.#layers; layer++) least = Math.min(least, this.#jacobian(cell, layer, cells));
    return least;
  }

  /** Cuts a quad along its better diagonal, if that helps or is forced. Returns the cells that there now are. */
  split(cell: number, isForced: boolean): number[] {
    const [a, b, c, e] = this.#lattice.cells.subarray(4 * cell, 4 * cell + 4);
    if (e < 0) return [cell];
    const halves = Int32Array.of(a, b, c, -1, a, c, e, -1, b, c, e, -1, b, e, a, -1);
    const [first, second] = [0, 2].map((half) => Math.min(this.worst(half, halves), this.worst(half + 1, halves)));
    if (!isForced && Math.max(first, second) <= this.worst(cell)) return [cell];
    return [cell, splitCell(this.#lattice, cell, +(second > first))];
  }

  /** Call it after splitting. */
  connect(): void {
    const { cells, cellCount, columnCount } = this.#lattice;
    for (let column = 0; column < columnCount; column++) {
      const rise = between(d, this.#positions, column, column + this.#layers * columnCount);
      this.#thickness = Math.max(this.#thickness, length(rise));
    }
    const columns = cells.subarray(0, 4 * cellCount).map((column) => (column < 0 ? columnCount : column));
    this.#around = groupByKey(columns, columnCount + 1);
  }

  /** Moves the nodes of a cell's inverted elements, and adds the cells that this may have changed. */
  relax(cell: number, changed: Set<number>): void {
    const { cells, columnCount } = this.#lattice;
    for (let layer = 0; layer < this.#layers; layer++) {
      for (let k = 0; k < 8 && this.budget > 0 && this.#jacobian(cell, layer) < ENOUGH; k++) {
        const column = cells[4 * cell + (k >> 1)];
        if (column < 0) continue;
        const { starts, items } = this.#around;
        const star = items.slice(starts[column], starts[column + 1]).map((place) => place >> 2);
        if (this.#move(column + columnCount * (layer + (k & 1)), star)) star.forEach((other) => changed.add(other));
      }
    }
  }

  #jacobian(cell: number, layer: number, cells = this.#lattice.cells): number {
    const { columnCount } = this.#lattice;
    this.budget--;
    return jacobianOf(this.#positions, cells, cell, layer * columnCount, (layer + 1) * columnCount);
  }

  /** How far the elements at a node fall short of the margin. */
  #shortfall(sheet: number, star: Int32Array): number {
    let sum = 0;
    for (let layer = Math.max(0, sheet - 1); layer <= Math.min(sheet, this.#layers - 1); layer++) {
      for (const cell of star) sum += Math.max(0, MARGIN - this.#jacobian(cell, layer)) ** 2;
    }
    return sum;
  }

  /** A compass search along the node's edges and the axes. Says whether it moved. */
  #move(node: number, star: Int32Array): boolean {
    const positions = this.#positions;
    const { cells, columnCount } = this.#lattice;
    const sheet = Math.floor(node / columnCount);
    const columns = new Set([...star].flatMap((cell) => [...cells.subarray(4 * cell, 4 * cell + 4)]));
    for (const column of [-1, node % columnCount]) columns.delete(column);
    const edges = [...columns].map((column) => between(vec3(), positions, node, column + sheet * columnCount));
    if (!this.origins.has(node)) {
      const longest = edges.reduce((most, edge) => Math.max(most, length(edge)), 0);
      const reach = REACH * Math.min(longest, this.#thickness);
      this.origins.set(node, { position: load(vec3(), positions, 3 * node), reach });
    }
    const { position: origin, reach } = this.origins.get(node)!;
    const rise = between(vec3(), positions, node, node + (sheet > 0 ? -columnCount : columnCount));
    const directions = [rise, ...edges.slice(0, 4), ...axes()].map(unit);
    const before = this.#shortfall(sheet, star);
    let least = before;
    load(best, positions, 3 * node);
    for (let i = 0, step = FIRST_STEP; i < MAX_STEPS && step >= LEAST_STEP && least > 0; i++) {
      const last = least;
      copy(start, best);
      for (let k = 0; k < 2 * directions.length; k++) {
        addScaled(d, start, directions[k >> 1], ((k & 1 ? -step : step) * reach) / REACH);
        if (distance(d, origin) > reach) continue;
        store(positions, 3 * node, d);
        const shortfall = this.#shortfall(sheet, star);
        if (shortfall >= least) continue;
        least = shortfall;
        copy(best, d);
      }
      if (least === last) step /= 4;
    }
    store(positions, 3 * node, best);
    return least < before;
  }
}

/** Cuts inverted hexahedra into wedges, and then moves nodes of what is still inverted. Some may remain so. */
export function untangle(
  lattice: Lattice,
  positions: Float64Array,
  layers: number,
): { nodes: number; distance: number } {
  const untangler = new Untangler(lattice, positions, layers);
  const isInverted = (cell: number): boolean => untangler.worst(cell) <= 0;
  const tried = new Set<number>();
  for (let cell = lattice.cellCount - 1; cell >= 0; cell--) if (isInverted(cell)) tried.add(cell);
  // A hexahedron that is inverted only inside shows no way to move its nodes. Its wedges do, so the second pass cuts all.
  for (const isForced of [false, true]) {
    let inverted = [...tried].filter(isInverted).flatMap((cell) => untangler.split(cell, isForced).filter(isInverted));
    if (inverted.length > 0) untangler.connect();
    for (let round = 0; round < MAX_ROUNDS && inverted.length > 0; round++) {
      const changed = new Set<number>();
      for (const cell of inverted) {
        tried.add(cell);
        untangler.relax(cell, changed);
      }
      inverted = [...changed].filter((cell) => untangler.worst(cell) < ENOUGH);
    }
  }
  const moves = [...untangler.origins].map(([node, { position }]) => distance(position, load(d, positions, 3 * node)));
  return { nodes: moves.filter((move) => move > 0).length, distance: moves.reduce((a, b) => Math.max(a, b), 0) };
}
