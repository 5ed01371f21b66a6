// What one level of the fit works on: the points as it sees them, and the B-splines near them.
import { CellTable } from './cells.js';
import type { Samples } from './samples.js';

/** Layers of unknowns round those that reach a point. */
const LAYERS = 2;
/** The B-splines that reach a point. */
export const TAPS = 27;

/** The points in each eighth of a cell that face about the same way, as one. Lengths are in cells. */
export interface Sites {
  count: number;
  points: Float64Array;
  areas: Float64Array;
  /** The sum of area times normal, over the points that asked for this level. */
  dipoles: Float64Array;
  /** The area of those. */
  activeAreas: Float64Array;
}

export function gatherSites({ points, normals, areas }: Samples, isActive: Uint8Array, scale: number): Sites {
  const table = new CellTable();
  const cells = new Int32Array(areas.length);
  for (let i = 0, at = 0; i < cells.length; i++, at += 3) {
    const facing = +(normals[at] < 0) + 2 * +(normals[at + 1] < 0) + 4 * +(normals[at + 2] < 0);
    const [x, y, z] = [2 * scale * points[at], 2 * scale * points[at + 1], 2 * scale * points[at + 2]];
    cells[i] = table.add(x | 0, y | 0, 8 * (z | 0) + facing);
  }
  const { count } = table;
  const [centres, dipoles, sums, activeAreas] = [3, 3, 1, 1].map((size) => new Float64Array(size * count));
  for (let i = 0; i < cells.length; i++) {
    const area = areas[i] * scale * scale;
    sums[cells[i]] += area;
    activeAreas[cells[i]] += area * isActive[i];
    for (let k = 0; k < 3; k++) {
      centres[3 * cells[i] + k] += area * scale * points[3 * i + k];
      dipoles[3 * cells[i] + k] += area * isActive[i] * normals[3 * i + k];
    }
  }
  for (let at = 0; at < centres.length; at++) centres[at] /= sums[Math.floor(at / 3)];
  return { count, points: centres, areas: sums, dipoles, activeAreas };
}

const addBeside = (nodes: CellTable, node: number, side: number): number => {
  // prettier-ignore
  const { keys } = nodes, step = side & 1 ? 1 : -1, axis = side >> 1;
  return nodes.add(
    keys[3 * node] + (axis === 0 ? step : 0),
    keys[3 * node + 1] + (axis === 1 ? step : 0),
    keys[3 * node + 2] + (axis === 2 ? step : 0),
  );
};

/** The B-splines of a level: first the unknown ones, then those beside them, which keep their weights. */
export interface Nodes {
  table: CellTable;
  unknowns: number;
  /** Six neighbours for each unknown: before and after it in x, y and z. At the cube's wall it is its own. */
  links: Int32Array;
}

export function nodesNear({ count, points, activeAreas }: Sites): Nodes {
  const [cells, table] = [new CellTable(), new CellTable()];
  for (let at = 0; at < 3 * count; at += 3) {
    const [i, j, k] = [points[at] | 0, points[at + 1] | 0, points[at + 2] | 0];
    const known = cells.count;
    if (activeAreas[at / 3] === 0 || cells.add(i, j, k) < known) continue;
    for (let n = 0; n < TAPS; n++) table.add(i - 1 + (n % 3), j - 1 + (((n / 3) | 0) % 3), k - 1 + ((n / 9) | 0));
  }
  let [links, unknowns] = [new Int32Array(0), 0];
  for (let layer = 0; layer <= LAYERS; layer++) {
    const start = unknowns;
    unknowns = table.count;
    const earlier = links;
    links = new Int32Array(6 * unknowns);
    links.set(earlier);
    for (let at = 6 * start; at < links.length; at++) links[at] = addBeside(table, (at / 6) | 0, at % 6);
  }
  return { table, unknowns, links };
}

/** The walls are free, so that an open sheet runs on to them and does not curl up. */
export function allNodes(pieces: number): Nodes {
  const table = new CellTable();
  for (let k = -1; k <= pieces; k++)
    for (let j = -1; j <= pieces; j++) for (let i = -1; i <= pieces; i++) table.add(i, j, k);
  const links = new Int32Array(6 * table.count).map((_, at) => {
    const [node, side] = [Math.floor(at / 6), at % 6];
    return table.keys[3 * node + (side >> 1)] === (side & 1 ? pieces : -1) ? node : addBeside(table, node, side);
  });
  return { table, unknowns: table.count, links };
}
