// npm run bench -- fields [volumes | points [FILE]]
// The accuracy, time and memory of meshing volumes, and of fitting noisy points from a torus and a model's smooth surface.
import { buildSurface, tessellate } from 'apatch';
import { fitPoints, meshImplicit, meshVolume, type EquationMesh } from 'apatch/algebraic';
import { fillVolume, scatter } from './models/scans.js';
import type { Triangles } from './support/distance.js';
import { fitError } from './support/fit-error.js';
import { loadModel } from './support/models.js';
import { figure, table } from './support/table.js';

const SIDES = [64, 128, 256];
/** The ball's radius as a share of the side, and its centre in voxels, off every symmetry of the grid. */
const [RADIUS, CENTRE] = [0.4, [0.2, 0.3, -0.1]];
/** The gyroid's, in voxels. */
const PERIOD = 64;
const COUNTS = [5000, 50_000, 500_000];
/** As a share of the diagonal. */
const NOISE = 0.001;

/** The result of a call, and the seconds of processor time that it took. */
function timed<T>(job: () => T): [T, number] {
  const start = process.cpuUsage();
  const result = job();
  const { user, system } = process.cpuUsage(start);
  return [result, (user + system) / 1e6];
}

const peakMegabytes = (): number => process.resourceUsage().maxRSS / 1024;

function volumeOf({ positions: p, indices }: EquationMesh): number {
  let sum = 0;
  for (let t = 0; t < indices.length; t += 3) {
    const [a, b, c] = [3 * indices[t], 3 * indices[t + 1], 3 * indices[t + 2]];
    for (let k = 0; k < 3; k++)
      sum += p[a + k] * (p[b + ((k + 1) % 3)] * p[c + ((k + 2) % 3)] - p[b + ((k + 2) % 3)] * p[c + ((k + 1) % 3)]);
  }
  return sum / 6;
}

/** The root mean square, in degrees, of the angles between the normals and the directions from the origin. */
function normalError({ positions: p, normals: n }: EquationMesh): number {
  let squares = 0;
  for (let at = 0; at < p.length; at += 3) {
    const cosine =
      (p[at] * n[at] + p[at + 1] * n[at + 1] + p[at + 2] * n[at + 2]) / Math.hypot(p[at], p[at + 1], p[at + 2]);
    squares += Math.acos(Math.min(1, cosine)) ** 2;
  }
  return (Math.sqrt((3 * squares) / p.length) * 180) / Math.PI;
}

function ballRow(side: number): (string | number)[] {
  const radius = RADIUS * side;
  const isInside = (x: number, y: number, z: number): boolean =>
    (x - CENTRE[0]) ** 2 + (y - CENTRE[1]) ** 2 + (z - CENTRE[2]) ** 2 < radius ** 2;
  const values = fillVolume(new Uint8Array(side ** 3), [side, side, side], isInside);
  const [mesh, seconds] = timed(() => meshVolume({ values, size: side, origin: CENTRE.map((x) => -side / 2 - x) }));
  const share = volumeOf(mesh) / ((4 / 3) * Math.PI * radius ** 3) - 1;
  return [
    `Mask of a ball, ${side}³`,
    mesh.indices.length / 3,
    `${figure(100 * share)}%`,
    `${figure(normalError(mesh))}°`,
    seconds,
    peakMegabytes(),
  ];
}

/** Its surface fills the volume, and so grows as the voxels do. By symmetry, it encloses half of the box. */
function gyroidRow(side: number): (string | number)[] {
  const [sin, cos] = [Math.sin, Math.cos].map((f) => (x: number) => f((2 * Math.PI * (x + 0.5)) / PERIOD));
  const gyroid = (x: number, y: number, z: number): number => sin(x) * cos(y) + sin(y) * cos(z) + sin(z) * cos(x);
  const values = fillVolume(new Float32Array(side ** 3), [side, side, side], gyroid);
  const [mesh, seconds] = timed(() => meshVolume({ values, size: side }, { solid: true }));
  const share = (2 * volumeOf(mesh)) / (side - 1) ** 3 - 1;
  return [`Gyroid, ${side}³`, mesh.indices.length / 3, `${figure(100 * share)}%`, '', seconds, peakMegabytes()];
}

function pointRows(name: string, truth: Triangles, counts: number[]): (string | number)[][] {
  fitPoints(scatter(truth, COUNTS[0], NOISE));
  return counts.map((count) => {
    const points = scatter(truth, count, NOISE);
    const [mesh, seconds] = timed(() => fitPoints(points));
    const { rms, largest } = fitError(mesh, truth);
    const genera = mesh.report.components.map((part) =>
      part.boundaryLoops ? 'open' : 1 - part.eulerCharacteristic / 2,
    );
    return [
      name,
      count,
      mesh.indices.length / 3,
      genera.join(', '),
      `${figure(100 * rms)}%`,
      `${figure(100 * largest)}%`,
      seconds,
    ];
  });
}

export async function run([part, path]: string[]): Promise<void> {
  if (part !== 'points') {
    ballRow(SIDES[0]);
    const rows = SIDES.flatMap((side) => [ballRow(side), gyroidRow(side)]);
    console.log(`${table([['Samples', 'Triangles', 'Volume', 'Normals, RMS', 'Seconds', 'Peak MB'], ...rows])}\n`);
  }
  if (part !== 'volumes') {
    const { name, positions, indices } = await loadModel(path);
    const torus = meshImplicit('(x^2+y^2+z^2+0.84)^2=4(x^2+y^2)', { box: 1.5, tolerance: 2e-4 });
    const rows = [
      ...pointRows(name, tessellate(buildSurface({ positions, indices }), { level: 4 }), COUNTS),
      ...pointRows('torus', torus, [COUNTS[1]]),
    ];
    console.log(table([['Model', 'Points', 'Triangles', 'Genus', 'RMS', 'Largest', 'Seconds'], ...rows]));
  }
}
