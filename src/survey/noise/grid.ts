// The grid of samples from which a mesh was extracted, if it was.
import { cross, dot, dotAt, length, load, scale, set, store, vec3, type Vec3 } from '../../math/vec3.js';
import { ownerOf } from '../../mesh/edges.js';
import type { CleanMesh } from '../../mesh/intake.js';
import { isCutFromCells } from './cuts.js';
import { findParts, scattered } from './fans.js';
import { edgeVector, findSlicings, liesInPlane, SAME_HEIGHT, type Slicing } from './slicings.js';

export interface Grid {
  /** The rows of the matrix that takes a vector to cells, and of its inverse. */
  intoCells: Float64Array;
  fromCells: Float64Array;
  /** The level set of a field, that of a mask of two values, or the sides of whole voxels. */
  kind: 'field' | 'mask' | 'blocks';
  /** Per vertex: whether its part of the mesh came from the grid. */
  isGridded: Uint8Array;
}

/** Fewer faces show no grid. */
const LEAST_FACES = 48;
const SAMPLED_EDGES = 1024;
/** The share of edges that must fit in a cell. An octree has some larger ones. */
const FITTING = 0.9;
/** A mask's edges have at most so many extents along the axes, and this share of them must. */
const MASK_EXTENTS = 5;
const NEARLY_ALL = 0.99;

/** Three normals that span less lie in one plane, as those of a height field do. */
const LEAST_VOLUME = 0.05;

/** Two axes must have so many. Symmetry alone gives a small ball two even layers. */
const LEAST_LAYERS = 3;

const d = vec3();

export const transform = (out: Vec3, rows: Float64Array, a: Vec3): Vec3 =>
  set(out, dotAt(a, rows, 0), dotAt(a, rows, 3), dotAt(a, rows, 6));

/** Some points, measured in cells. */
export function toCells(grid: Grid, positions: Float64Array): Float64Array {
  const points = new Float64Array(positions.length);
  for (let at = 0; at < points.length; at += 3) store(points, at, transform(d, grid.intoCells, load(d, positions, at)));
  return points;
}

/** How far some edges reach across a family of planes, in its spacings. */
function extentsOf(mesh: CleanMesh, slicing: Slicing): Float64Array {
  return Float64Array.from({ length: SAMPLED_EDGES }, (_, i) => {
    return (
      Math.abs(dot(edgeVector(d, mesh, ownerOf(mesh, scattered(i, mesh.edgeCount))), slicing.normal)) / slicing.spacing
    );
  }).sort();
}

const isWhole = (extent: number): boolean => Math.abs(extent - Math.round(extent)) <= SAME_HEIGHT;

/** The share of some sorted extents that the commonest few values make up. */
function shareOfCommonest(extents: Float64Array): number {
  const counts = [];
  for (let from = 0, to = 0; from < extents.length; from = to) {
    while (extents[to] <= extents[from] + SAME_HEIGHT) to++;
    counts.push(to - from);
  }
  counts.sort((a, b) => b - a);
  return counts.slice(0, MASK_EXTENTS).reduce((sum, count) => sum + count) / extents.length;
}

/** The three families that make the most compact cell, and that cell's edges. */
function chooseAxes(slicings: Slicing[]): { axes: Slicing[]; sides: Vec3[] } | undefined {
  let best;
  let least = Infinity;
  for (let i = 0; i < slicings.length; i++) {
    for (let j = 0; j < i; j++) {
      for (let k = 0; k < j; k++) {
        const axes = [slicings[i], slicings[j], slicings[k]];
        const sides = axes.map((_, m) => cross(vec3(), axes[(m + 1) % 3].normal, axes[(m + 2) % 3].normal));
        const volume = dot(sides[0], axes[0].normal);
        if (Math.abs(volume) < LEAST_VOLUME || axes.filter(({ layers }) => layers >= LEAST_LAYERS).length < 2) continue;
        const size = sides.reduce((sum, side, m) => sum + length(scale(side, side, axes[m].spacing / volume)), 0);
        if (size < least) [best, least] = [{ axes, sides }, size];
      }
    }
  }
  return best;
}

/** Per vertex, whether its connected part came from the grid: its edges fit in cells, and many lie in their walls. */
function findGridded(mesh: CleanMesh, slicings: Slicing[], intoCells: Float64Array): Uint8Array {
  const parts = findParts(mesh);
  const holdsEdge = ({ normal }: Slicing): boolean => liesInPlane(d, normal);
  const [edges, fitting, inWalls] = [0, 1, 2].map(() => new Int32Array(mesh.vertexCount));
  for (let edge = 0; edge < mesh.edgeCount; edge++) {
    const h = ownerOf(mesh, edge);
    const part = parts[mesh.corners[h]];
    edges[part]++;
    edgeVector(d, mesh, h);
    if (slicings.some(holdsEdge)) inWalls[part]++;
    transform(d, intoCells, d);
    if (Math.max(Math.abs(d[0]), Math.abs(d[1]), Math.abs(d[2])) <= 1 + SAME_HEIGHT) fitting[part]++;
  }
  return Uint8Array.from(
    parts,
    (part) => +(fitting[part] >= FITTING * edges[part] && 3 * inWalls[part] >= edges[part]),
  );
}

function findGrid(mesh: CleanMesh): Grid | undefined {
  if (mesh.faceCount < LEAST_FACES) return undefined;
  const fits = (slicing: Slicing): boolean =>
    extentsOf(mesh, slicing)[Math.floor(FITTING * SAMPLED_EDGES)] <= 1 + SAME_HEIGHT;
  const slicings = findSlicings(mesh).filter(fits);
  const blocks = chooseAxes(slicings.filter((slicing) => extentsOf(mesh, slicing).every(isWhole)));
  const cell = blocks ?? chooseAxes(slicings);
  if (!cell) return undefined;
  const extents = Float64Array.from(cell.axes.flatMap((axis) => [...extentsOf(mesh, axis)])).sort();
  const isHalved = extents.every((extent) => isWhole(2 * extent));
  if (!isHalved && !isCutFromCells(mesh, cell.axes, cell.sides)) return undefined;
  const isMask = shareOfCommonest(extents) >= NEARLY_ALL;

  const [intoCells, fromCells] = [new Float64Array(9), new Float64Array(9)];
  // Cells keep the mesh's handedness, and with it the side to which its faces point.
  if (dot(cross(d, cell.sides[0], cell.sides[1]), cell.sides[2]) < 0)
    for (const list of [cell.axes, cell.sides]) list.reverse();
  cell.axes.forEach((axis, m) => {
    // Where a mask has only gentle slopes, no face spans more than half a cell, and each half passes for one.
    const factor = isMask && !blocks && extentsOf(mesh, axis).every(isWhole) ? 2 : 1;
    store(intoCells, 3 * m, scale(d, axis.normal, 1 / (factor * axis.spacing)));
    for (let k = 0; k < 3; k++) fromCells[3 * k + m] = factor * cell.sides[m][k];
  });
  const isGridded = findGridded(mesh, slicings, intoCells);
  if (!isGridded.includes(1)) return undefined;
  const kind = blocks ? 'blocks' : isMask ? 'mask' : 'field';
  return { intoCells, fromCells, kind, isGridded };
}

/** A mesh that remembers its grid, or that it has none, since mending hides the evidence. */
export interface GriddedMesh extends CleanMesh {
  grid?: Grid | null;
}

export const gridOf = (mesh: GriddedMesh): Grid | null =>
  mesh.grid === undefined ? (findGrid(mesh) ?? null) : mesh.grid;

/** Whether all of a mesh came from marching cubes or tetrahedra. Whole voxels may be meant as blocks, and do not count. */
export function isIsosurface(mesh: CleanMesh): boolean {
  const grid = gridOf(mesh);
  return !!grid && grid.kind !== 'blocks' && !grid.isGridded.includes(0);
}
