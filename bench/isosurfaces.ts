// npm run bench -- isosurfaces [mend] [denoise] [cost]
// How near to the truth isosurfaces and denoised meshes come, and what recognising them costs.
import { buildSurface, tessellate, type BuildOptions } from 'apatch';
import { angle, cross, length, load, sub, vec3, vector, type Vec3 } from '../src/math/vec3.js';
import { faceOf, findEdges, sideCount } from '../src/mesh/edges.js';
import { cleanMesh } from '../src/mesh/intake.js';
import { checkMesh } from '../src/mesh/validate.js';
import { finish } from '../src/steps.js';
import { isIsosurface } from '../src/survey/noise/index.js';
import { ballField, blobField, boxField, griddedCube, gyroidField, marchingCubes } from './models/isosurfaces.js';
import {
  marchingTetrahedra,
  maskOf,
  torusField,
  turned,
  voxelBlocks,
  withNoise,
  type Field,
} from './models/isosurfaces.js';
import { pointsOf, torus, type Shape } from './models/shapes.js';
import { bundledBunny, readModel, sharedModelPath } from './support/models.js';
import { table } from './support/table.js';

const LEVEL = 4;
const DEGREES = 180 / Math.PI;

/** Off the grid's centre and axes, so that no symmetry helps. */
const askew =
  (field: Field): Field =>
  (x, y, z) =>
    field(...turned([x - 0.031, y + 0.017, z - 0.044]));

function gradientAt(field: Field, [x, y, z]: number[]): Vec3 {
  const slope = (a: number, b: number, c: number): number =>
    (field(x + a, y + b, z + c) - field(x - a, y - b, z - c)) / 2e-6;
  return vector(slope(1e-6, 0, 0), slope(0, 1e-6, 0), slope(0, 0, 1e-6));
}

const rootMeanSquare = (values: number[]): number =>
  Math.sqrt(values.reduce((sum, x) => sum + x * x, 0) / values.length);

/** The edges of a tessellation that turn by over 120°, apart from creases and seams. */
function countFolds(positions: ArrayLike<number>, indices: ArrayLike<number>): number {
  const [points, corners] = [Float64Array.from(positions), Int32Array.from(indices)];
  const edges = findEdges(corners, points.length / 3);
  const normalOf = (h: number): Vec3 => {
    const [a, b, c] = [0, 1, 2].map((k) => load(vec3(), points, 3 * corners[3 * faceOf(h) + k]));
    return cross(a, sub(b, b, a), sub(c, c, a));
  };
  const { starts, items } = edges.edgeSides;
  const isFolded = (start: number, edge: number): boolean =>
    sideCount(edges, edge) === 2 && DEGREES * angle(normalOf(items[start]), normalOf(items[start + 1])) > 120;
  return starts.filter(isFolded).length;
}

function judge(
  mesh: Shape,
  field: Field,
  options: BuildOptions,
): { merged: number; folds: number; errors: number[]; distance: number } {
  const surface = buildSurface(mesh, options);
  const { positions, normals, indices } = tessellate(surface, { level: LEVEL });
  const [points, own] = [pointsOf({ positions }), pointsOf({ positions: normals })];
  const gradients = points.map((point) => gradientAt(field, point));
  return {
    merged: surface.report.mergedVertices ?? 0,
    folds: countFolds(positions, indices),
    errors: own.map((normal, v) => DEGREES * angle(vector(...normal), gradients[v])).sort((a, b) => a - b),
    distance: rootMeanSquare(points.map((point, v) => field(...point) / length(gradients[v]))),
  };
}

function printMending(): void {
  const rows = [['Field', 'Samples', 'Merged', 'Folds', 'RMS normal', 'Worst normal']];
  const cases: [string, Field, number, typeof marchingCubes][] = [
    ['ball', askew(ballField(0.71)), 23, marchingCubes],
    ['torus', askew(torusField(0.58, 0.27)), 30, marchingCubes],
    ['gyroid in a box', askew(gyroidField(3.3)), 21, marchingCubes],
    ['blobs', blobField(17), 34, marchingCubes],
    ['rounded box', askew(boxField([0.6, 0.5, 0.4], 0.2)), 28, marchingCubes],
    ['torus, by tetrahedra', askew(torusField(0.58, 0.27)), 24, marchingTetrahedra],
  ];
  for (const [name, field, samples, march] of cases) {
    const mesh = march(field, samples);
    const both = [{ creaseAngle: 60 }, {}].map((options) => judge(mesh, field, options));
    const change = (show: (result: (typeof both)[0]) => string): string => both.map(show).join(' → ');
    rows.push([
      name,
      `${samples}³`,
      `${Math.round((300 * both[1].merged) / mesh.positions.length)}%`,
      change(({ folds }) => `${folds}`),
      change(({ errors }) => `${rootMeanSquare(errors).toFixed(1)}°`),
      change(({ errors }) => `${errors.at(-1)!.toFixed(0)}°`),
    ]);
  }
  console.log(table(rows));
}

function printDenoising(): void {
  const [ring, box, blobs] = [askew(torusField(0.58, 0.27)), askew(boxField([0.6, 0.5, 0.4])), blobField(17)];
  const cases: [string, Field, Shape][] = [
    ['mask of a torus, 36³', ring, marchingCubes(maskOf(ring), 36)],
    ['the same as blocks', ring, voxelBlocks(ring, 36)],
    ['the same, 48 × 48 × 16', ring, marchingCubes(maskOf(ring), [48, 48, 16])],
    ['mask of blobs, 40³', blobs, marchingCubes(maskOf(blobs), 40)],
    ['mask of a turned box, 40³', box, marchingCubes(maskOf(box), 40)],
    ['torus, noise 0.15 of an edge', torusField(2, 0.8), withNoise(torus(90, 36), 0.15 * 0.14, 17)],
    ['cube, noise 0.15 of an edge', boxField([1, 1, 1]), withNoise(griddedCube(20), 0.15 * 0.1, 17)],
  ];
  const rows = [['Input', 'RMS distance left', 'Median normal', 'Folds']];
  for (const [name, field, mesh] of cases) {
    const both = [{}, { denoise: true }].map((options) => judge(mesh, field, options));
    rows.push([
      name,
      `${Math.round((100 * both[1].distance) / both[0].distance)}%`,
      both.map(({ errors }) => `${errors[errors.length >> 1].toFixed(1)}°`).join(' → '),
      `${both[1].folds}`,
    ]);
  }
  console.log(table(rows));
}

/** The least processor time of some runs, in milliseconds. */
function leastTime(runs: number, repeats: number, work: () => unknown): number {
  const times = Array.from({ length: runs }, () => {
    const start = process.cpuUsage();
    for (let i = 0; i < repeats; i++) work();
    const { user, system } = process.cpuUsage(start);
    return (user + system) / 1000 / repeats;
  });
  return Math.min(...times);
}

async function printCost(): Promise<void> {
  const path = sharedModelPath('bunny.off');
  const bunny = path ? await readModel(path) : bundledBunny();
  const clean = finish(cleanMesh(checkMesh(bunny)));
  const blobs = marchingCubes(blobField(17), 64);
  const mask = marchingCubes(maskOf(blobField(17)), 64);
  const build = (mesh: Parameters<typeof buildSurface>[0], options: BuildOptions = {}): number =>
    leastTime(6, 1, () => buildSurface(mesh, options));
  console.log(
    table([
      ['Work', 'ms', 'Beside', 'ms'],
      [`Finding no grid in ${bunny.name}`, leastTime(6, 20, () => isIsosurface(clean)), 'its build', build(bunny)],
      [
        `Blobs of ${blobs.indices.length / 3} faces`,
        build(blobs),
        'with creaseAngle 60',
        build(blobs, { creaseAngle: 60 }),
      ],
      ['Their mask, denoised', build(mask, { denoise: true }), 'not denoised', build(mask)],
    ]),
  );
}

export async function run(args: string[]): Promise<void> {
  const wants = (part: string): boolean => args.length === 0 || args.includes(part);
  if (wants('mend')) printMending();
  if (wants('denoise')) printDenoising();
  if (wants('cost')) await printCost();
}
