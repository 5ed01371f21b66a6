// npm run bench -- machined [SCAN_FILE…]
import { buildSurface } from 'apatch';
import { classifyMesh } from '../src/mesh/classify.js';
import type { Subject, Survey } from '../src/mesh/survey.js';
import { checkMesh } from '../src/mesh/validate.js';
import { finish } from '../src/steps.js';
import { hingesOf } from '../src/survey/figure/hinges.js';
import { survey } from '../src/survey/index.js';
import { recognise } from '../src/survey/machined/index.js';
import { turned, turnedParts } from './models/parts.js';
import { mapPoints, type Shape } from './models/shapes.js';
import { bundledBunny, readModel, sharedModelPath } from './support/models.js';
import { table } from './support/table.js';
import { interleave } from './support/timing.js';

const SETTINGS = { creaseAngle: 60, normalWeighting: 'angle', byEvidence: true } as const;
const SHAFT = turnedParts['shouldered shaft'];

type Triangles = Record<'positions' | 'indices', ArrayLike<number>>;

/** The mended mesh, as recognition gets it. */
function subjectOf(mesh: Triangles): Subject {
  let subject: Subject | undefined;
  const spy: Survey = { ...survey, read: (given, input) => survey.read((subject = given), input) };
  finish(classifyMesh(checkMesh(mesh), SETTINGS, spy));
  return subject!;
}

function manyOf(shape: Shape, count: number): Shape {
  const copies = Array.from({ length: count }, (_, i) =>
    mapPoints(shape, ([x, y, z]) => [x + 25 * (i % 16), y + 25 * (i >> 4), z]),
  );
  return {
    positions: copies.flatMap(({ positions }) => positions),
    indices: copies.flatMap(({ indices }, i) => indices.map((vertex) => vertex + (i * shape.positions.length) / 3)),
  };
}

async function rowOf(name: string, { positions, indices }: Triangles): Promise<(string | number)[]> {
  const mesh = { positions, indices };
  const subject = subjectOf(mesh);
  const times = await interleave({
    recognition: () => finish(recognise(hingesOf(subject), new Uint8Array(subject.edgeCount))),
    byEvidence: () => buildSurface(mesh),
    byAngle: () => buildSurface(mesh, { creaseAngle: 60 }),
  });
  const { recognition, byEvidence, byAngle } = times;
  const faces = subject.faceCount;
  return [
    name,
    faces,
    recognition,
    (1000 * recognition) / faces,
    `${((100 * recognition) / byAngle).toFixed(1)}%`,
    byEvidence,
    byAngle,
  ];
}

export async function run(files: string[]): Promise<void> {
  const paths =
    files.length > 0 ? files : ['bunny.off', 'cow.off', 'spot.obj'].flatMap((name) => sharedModelPath(name) ?? []);
  const scans = paths.length > 0 ? await Promise.all(paths.map((path) => readModel(path))) : [bundledBunny()];
  const rows: (string | number)[][] = [
    ['Mesh', 'Faces', 'Recognition, ms', 'µs a face', 'Of a build by angle', 'Build, ms', 'By angle, ms'],
  ];
  for (const scan of scans) rows.push(await rowOf(scan.name, scan));
  for (const sides of [24, 48, 96]) rows.push(await rowOf(`A shaft of ${sides} sides`, turned(SHAFT, sides)));
  for (const count of [4, 16, 64])
    rows.push(await rowOf(`${count} shafts of 12 sides`, manyOf(turned(SHAFT, 12), count)));
  console.log(table(rows));
}
