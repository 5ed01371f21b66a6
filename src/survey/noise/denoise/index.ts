// Takes the noise of a scan, or the steps of a voxel mask, out of a mesh's positions. It measures the noise, finds the
// creases under it, and fits each vertex to as many neighbours as that noise can account for.
import { add, load, store, sub, vec3 } from '../../../math/vec3.js';
import { areVertexNormals, findSmoothTwins } from '../../../mesh/creases.js';
import { ownerOf, previous, sideCount } from '../../../mesh/edges.js';
import type { CleanMesh } from '../../../mesh/intake.js';
import { markedSharpness, SHARP } from '../../../mesh/marks.js';
import { createGeometry } from '../../../mesh/net.js';
import type { CheckedMesh } from '../../../mesh/validate.js';
import { stage, type Steps } from '../../../steps.js';
import { gridOf, toCells, transform, type Grid, type GriddedMesh } from '../grid.js';
import { balance } from './balance.js';
import { findBorders, findWalls, smoothBorders } from './borders.js';
import { centreCreases, confirmCreases, proposeCreases } from './creases.js';
import { measureNoise, type Levels } from './level.js';
import { filterNormals, tidyRegions } from './normals.js';
import { project } from './project.js';
import { relax, unfold } from './relax.js';
import { areaVectors, cutSheet, isOnCrease, type Sheet } from './sheet.js';

export interface DenoisedMesh extends GriddedMesh {
  /** Per edge: whether it was kept as a crease. */
  keptCreases?: Uint8Array;
}

/** What differs between the kinds of noise. */
interface Treatment {
  /** The widest fit. */
  rings: number;
  /** The largest difference of unit normals that their filter takes for noise. */
  mostWidth: number;
  /** That of a vertex on a crease, in the fits of its sides. */
  creaseWeight: number;
  /** A side of a crease has at least so many faces for each edge of its rim. */
  breadth: number;
  /** How often a crease may shift by a face, towards where its sides meet. */
  centrings: number;
  /** The share of the noise that the widest fits may leave. More is detail, which polishing spares. */
  leftOver: number;
}

const SCAN: Treatment = { rings: 7, mostWidth: 0.36, creaseWeight: 0.3, breadth: 1.2, centrings: 0, leftOver: 0.4 };
/** Terraces are wide, and a mask has no vertex on a crease: the nearest are on one side of it. */
const STEPS: Treatment = { rings: 8, mostWidth: 0.3, creaseWeight: 0.002, breadth: 2, centrings: 2, leftOver: 1 };
/** In cells: how far the vertices of steps typically are from the surface that was sampled. */
const STEP_DEVIATIONS = { mask: 0.22, blocks: 0.42 };
/** Fits over two rings smooth out the differences between neighbours' wider ones. */
const NARROW = 2;
const POLISHES = 2;
/** Degrees. The most that still lets given normals state creases. */
const FOLDED = 179;

const [d, e] = [vec3(), vec3()];

/** The mesh in the space where it is denoised, cut along the creases that it states. */
interface Job extends Levels {
  mesh: CleanMesh;
  noisy: Float64Array;
  whole: Sheet;
  treatment: Treatment;
}

function statedTwins(mesh: CleanMesh, input: CheckedMesh): Int32Array {
  const normals = input.normals && areVertexNormals(mesh, input.normals) ? input.normals : undefined;
  // Faces with no normals pass every test of angle. Noise turns some right over, and that is no crease.
  const geometry = createGeometry(mesh.faceCount);
  return findSmoothTwins(mesh, geometry, FOLDED, normals, markedSharpness(mesh, input.creases, mesh.vertexOfSource));
}

function* prepare(mesh: CleanMesh, input: CheckedMesh, grid: Grid | null): Steps<Job> {
  const noisy = grid ? toCells(grid, mesh.positions) : mesh.positions;
  const vectors = areaVectors(mesh, noisy);
  const whole = cutSheet(mesh, statedTwins(mesh, input), vectors);
  const { deviations, spacings } = yield* measureNoise(mesh, noisy, whole, vectors, grid?.isGridded);
  if (!grid || grid.kind === 'field') return { mesh, noisy, whole, deviations, spacings, treatment: SCAN };
  for (let vertex = 0; vertex < mesh.vertexCount; vertex++) {
    if (grid.isGridded[vertex]) [deviations[vertex], spacings[vertex]] = [STEP_DEVIATIONS[grid.kind], 1];
  }
  return { mesh, noisy, whole, deviations, spacings, treatment: STEPS };
}

function* findCreases(job: Job): Steps<Sheet> {
  const { mesh, noisy, whole, deviations, treatment } = job;
  // The filter would keep steps, whose faces agree as a crease's sides do.
  const rough =
    treatment === STEPS ? (yield* stage(0, 0.1, project(whole, noisy, noisy, deviations, NARROW))).points : noisy;
  const vectors = areaVectors(mesh, rough);
  const filtered = yield* stage(0.1, 0.7, filterNormals(mesh, whole, vectors, job, treatment.mostWidth));
  let normals = tidyRegions(whole.twins, filtered, treatment.breadth);
  const propose = (): Sheet => cutSheet(mesh, proposeCreases(mesh, whole.twins, normals, deviations), normals);
  for (let round = 0; round < treatment.centrings; round++) {
    const [from, to] = [round, round + 1].map((done) => 0.7 + (0.1 * done) / treatment.centrings);
    yield* stage(from, to, centreCreases(mesh, whole, propose(), noisy, normals));
    normals = tidyRegions(whole.twins, normals, treatment.breadth);
  }
  const twins = yield* stage(0.8, 0.85, confirmCreases(mesh, whole, propose(), noisy, deviations));
  // Away from creases the filter has only made facets.
  const sheet = cutSheet(mesh, twins, vectors);
  const sharp = cutSheet(mesh, twins, normals).normals;
  sheet.vertices.forEach((vertex, sector) => {
    if (isOnCrease(sheet, vertex)) store(sheet.normals, 3 * sector, load(d, sharp, 3 * sector));
  });
  const { normals: fitted } = yield* stage(
    0.85,
    1,
    project(sheet, noisy, noisy, deviations, NARROW, treatment.creaseWeight),
  );
  return { ...sheet, normals: fitted };
}

/** Vertices with no deviation stay, and with `hasWalls` borders stay in the sides of the grid. */
function* smooth(job: Job, sheet: Sheet, deviations: Float64Array, hasWalls: boolean): Steps<Float64Array> {
  const { mesh, noisy, whole, treatment } = job;
  const borders = findBorders(mesh);
  const walls = hasWalls ? findWalls(borders, noisy) : [];
  const keepWalls = (points: Float64Array): void => walls.forEach((i) => (points[i] = noisy[i]));
  let { points, normals } = yield* stage(
    0,
    0.6,
    project(sheet, noisy, noisy, deviations, treatment.rings, treatment.creaseWeight, true),
  );
  const leftOver = deviations.map((deviation) => treatment.leftOver * deviation);
  for (let round = 0; round < POLISHES; round++) {
    const [from, middle, to] = [0, 0.3, 1].map((share) => 0.6 + (0.25 * (round + share)) / POLISHES);
    sheet.normals = normals;
    const places = yield* stage(from, middle, relax(mesh, sheet, points, deviations));
    smoothBorders(borders, sheet, places, deviations);
    keepWalls(places);
    ({ points, normals } = yield* stage(middle, to, project(sheet, points, places, leftOver, NARROW)));
  }
  sheet.normals = normals;
  points = yield* stage(0.85, 0.87, relax(mesh, sheet, points, deviations));
  yield* stage(0.87, 0.9, unfold(mesh, sheet, whole.twins, points, deviations));
  yield* stage(0.9, 1, balance(mesh, sheet, noisy, points, deviations));
  keepWalls(points);
  return points;
}

/** Marked corners, and the vertices of shared borders. */
function findPinned(mesh: CleanMesh, { corners }: CheckedMesh, keepsBorders: boolean): number[] {
  const marked = corners?.vertices
    .filter((_, i) => corners.sharpness[i] >= SHARP)
    .map((source) => mesh.vertexOfSource[source]);
  const isOpen = (h: number): boolean => sideCount(mesh, mesh.edgeOf[h]) === 1;
  const open = keepsBorders ? mesh.corners.filter((_, h) => isOpen(h) || isOpen(previous(h))) : [];
  return [...(marked ?? []), ...open].filter((vertex) => vertex >= 0);
}

/** The normals that `input` gives for noisy parts were of the noise, so they are cleared. */
export function* denoise(mesh: GriddedMesh, input: CheckedMesh, keepsBorders: boolean): Steps<DenoisedMesh> {
  const grid = gridOf(mesh);
  const job = yield* stage(0, 0.05, prepare(mesh, input, grid));
  if (job.deviations.every((deviation) => deviation === 0)) return mesh;
  const sheet = yield* stage(0.05, 0.45, findCreases(job));

  const deviations = job.deviations.slice();
  for (const vertex of findPinned(mesh, input, keepsBorders)) deviations[vertex] = 0;
  const points = yield* stage(0.45, 1, smooth(job, sheet, deviations, !!grid));

  const positions = mesh.positions.slice();
  for (let at = 0; at < positions.length; at += 3) {
    sub(d, load(d, points, at), load(e, job.noisy, at));
    store(positions, at, add(e, load(e, positions, at), grid ? transform(d, grid.fromCells, d) : d));
  }
  mesh.vertexOfSource.forEach((vertex, source) => {
    if (vertex >= 0 && job.deviations[vertex] > 0) input.normals?.fill(0, 3 * source, 3 * source + 3);
  });
  const keptCreases = new Uint8Array(mesh.edgeCount).map((_, edge) => +(sheet.twins[ownerOf(mesh, edge)] < 0));
  return { ...mesh, positions, keptCreases };
}
