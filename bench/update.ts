// npm run bench -- update [--faces N] [--scheme NAME] [--rounds N]
// What an animation pays per frame, against building and uploading the surface anew.
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { buildSurface, buildSurfaceAsync, closestPoint, contains, raycast, type SchemeName } from 'apatch';
import { createTessellator } from 'apatch/webgpu';
import { seededRandom, torus } from './models/shapes.js';
import { openAnyGpu } from '../src/cli/dawn.js';
import { figure, table } from './support/table.js';
import { interleave, time } from './support/timing.js';

/** Small jobs are timed this many at a time. */
const REPEATS = 50;
const QUERIES = 1000;

function torusOf(faces: number): { positions: Float32Array; indices: Uint32Array } {
  const rows = Math.max(3, Math.round(Math.sqrt(faces / 5)));
  const { positions, indices } = torus(Math.ceil(faces / (2 * rows)), rows, { jitter: 0.2 });
  return { positions: Float32Array.from(positions), indices: Uint32Array.from(indices) };
}

async function timeUpdates(faces: number, scheme: SchemeName, rounds: number): Promise<void> {
  const mesh = torusOf(faces);
  const gpu = await openAnyGpu();
  const tessellator = await createTessellator(gpu.device);
  const surface = buildSurface(mesh, { scheme });
  const gpuMesh = tessellator.upload(surface);
  const random = seededRandom(1);
  const step = 0.5 / Math.sqrt(faces);

  // The encoder is dropped, which leaves the upload and the recording: the kernels cost the same after any change.
  const upload = (target = gpuMesh): Promise<unknown> => {
    target.tessellate({ level: 2, encoder: gpu.device.createCommandEncoder() });
    gpu.device.queue.submit([]);
    return gpu.device.queue.onSubmittedWorkDone();
  };
  const move = async (count: number): Promise<void> => {
    const first = Math.floor(random() * (mesh.positions.length / 3 - count));
    const vertices = Array.from({ length: count }, (_, i) => first + i);
    const positions = mesh.positions.slice(3 * first, 3 * (first + count)).map((x) => x + step * random());
    surface.update({ vertices, positions });
    await upload();
  };
  const repeat = (count: number) => async () => {
    for (let i = 0; i < REPEATS; i++) await move(count);
  };
  const times = await interleave(
    {
      build: async () => {
        const fresh = tessellator.upload(buildSurface(mesh, { scheme }));
        await upload(fresh);
        fresh.destroy();
      },
      one: repeat(1),
      hundred: repeat(Math.min(100, mesh.positions.length / 3)),
      all: () => {
        const stretch = 1 + 0.1 * random();
        surface.update({ positions: mesh.positions.map((x, i) => (i % 3 === 2 ? stretch * x : x)) });
        return upload();
      },
    },
    rounds,
  );
  gpuMesh.destroy();
  const row = (name: string, ms: number): (string | number)[] => [name, ms, `${figure((100 * ms) / times.build)}%`];
  console.log(`${figure(surface.report.faces)} faces, ${scheme}; ${cpus()[0].model}; WebGPU on ${gpu.description}\n`);
  console.log(
    table([
      ['Change, with its upload', 'ms', 'Of a build'],
      row('Full build', times.build),
      row('One vertex', times.one / REPEATS),
      row('100 vertices', times.hundred / REPEATS),
      row('All vertices', times.all),
    ]),
  );
}

async function timeQueries(faces: number, scheme: SchemeName): Promise<void> {
  const surface = buildSurface(torusOf(faces), { scheme });
  const random = seededRandom(2);
  const point = (): number[] => [3, 3, 1].map((extent) => extent * (2 * random() - 1));
  const each = async (query: () => unknown): Promise<number> =>
    (await time(() => Array.from({ length: QUERIES }, query))) / QUERIES;
  const rows = [
    ['Query', 'ms'],
    ['The first, with the hierarchy', await time(() => raycast(surface, point(), point()))],
    ['raycast', await each(() => raycast(surface, point(), point()))],
    ['closestPoint', await each(() => closestPoint(surface, point()))],
    ['contains', await each(() => contains(surface, point()))],
  ];
  console.log(`\n${table(rows)}`);
}

async function timePauses(faces: number, scheme: SchemeName): Promise<void> {
  const mesh = torusOf(faces);
  const moments = [performance.now()];
  await buildSurfaceAsync(mesh, { scheme, onProgress: () => moments.push(performance.now()) });
  const turns = moments.slice(1).map((moment, i) => moment - moments[i]);
  const total = figure(moments.at(-1)! - moments[0]);
  console.log(
    `\nbuildSurfaceAsync on ${figure(mesh.indices.length / 3)} faces: ${total} ms in ${turns.length} turns, ` +
      `the longest ${figure(Math.max(...turns))} ms`,
  );
}

export async function run(args: string[]): Promise<void> {
  const { values } = parseArgs({
    args,
    options: {
      faces: { type: 'string', default: '100000' },
      scheme: { type: 'string', default: 'a-patch' },
      rounds: { type: 'string', default: '5' },
    },
  });
  const [faces, rounds] = [Number(values.faces), Number(values.rounds)];
  if (!(faces >= 100 && rounds >= 1)) throw new Error('--faces must be 100 or more, and --rounds 1 or more');
  const scheme = values.scheme as SchemeName;
  await timeUpdates(faces, scheme, rounds);
  await timeQueries(faces, scheme);
  await timePauses(10 * faces, scheme);
}
