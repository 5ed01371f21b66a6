// npm run bench -- fields [volumes | points [FILE]]
// The accuracy, time and memory of meshing masks of a ball, and of fitting noisy points from a model's smooth surface.
import { buildSurface, tessellate } from 'apatch';
import { fitPoints, meshVolume, type EquationMesh } from 'apatch/algebraic';
import { fillVolume, scatter } from './models/scans.js';
import { fitError } from './support/fit-error.js';
import { loadModel } from './support/models.js';
import { figure, table } from './support/table.js';

const SIDES = [64, 128, 256];
/** The ball's radius as a share of the side, and its centre in voxels, off every symmetry of the grid. */
const [RADIUS, CENTRE] = [0.4, [0.2, 0.3, -0.1]];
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
  const megabytes = process.resourceUsage().maxRSS / 1024;
  return [
    `${side}³`,
    mesh.indices.length / 3,
    `${figure(100 * share)}%`,
    `${figure(normalError(mesh))}°`,
    seconds,
    megabytes,
  ];
}

async function pointRows(path?: string): Promise<(string | number)[][]> {
  const { name, positions, indices } = await loadModel(path);
  const truth = tessellate(buildSurface({ positions, indices }), { level: 4 });
  fitPoints(scatter(truth, COUNTS[0], NOISE));
  return COUNTS.map((count) => {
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
    console.log(
      `${table([['Mask', 'Triangles', 'Volume', 'Normals, RMS', 'Seconds', 'Peak MB'], ...SIDES.map(ballRow)])}\n`,
    );
  }
  if (part !== 'volumes') {
    console.log(
      table([['Model', 'Points', 'Triangles', 'Genus', 'RMS', 'Largest', 'Seconds'], ...(await pointRows(path))]),
    );
  }
}
