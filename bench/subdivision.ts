// npm run bench -- subdivision [FILE.obj...] [--level N] [--rounds N] [--faces N] [--only tessellate|pose] [--scheme NAME]
// Subdivision surfaces from arrays to buffers beside OpenSubdiv, and what posing a cage costs the CPU.
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { cpus, tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import { buildSurface, tessellate, type Mesh, type SchemeName } from 'apatch';
import { readMesh } from 'apatch/io';
import { createTessellator, type Tessellator } from 'apatch/webgpu';
import { objOf, type Cage } from './subdivision/cage.js';
import { findPeer, openGpu, type Peer } from './subdivision/host.js';
import { irregularQuads } from './subdivision/irregular.js';
import { bundledBunny } from './support/models.js';
import { figure, table } from './support/table.js';
import { interleaveOwn, time } from './support/timing.js';

interface Context extends Awaited<ReturnType<typeof openGpu>> {
  tessellator: Tessellator;
  rounds: number;
  /** Takes the place of both subdivision schemes on the library's side. */
  scheme?: string;
}

interface Subject {
  name: string;
  mesh: Mesh;
  faces: number;
  scheme: 'catmull-clark' | 'loop';
  /** The same cage as an OBJ file. */
  path: string;
}

const QUADS = 3000;
/** A pose takes so little that it needs more runs, both to warm up and to measure. */
const POSES_A_ROUND = 4;
const PEER = 'OpenSubdiv: arrays to arrays';
const CPU = 'CPU: arrays to arrays';
const GPU = 'WebGPU: arrays to buffers';

/** Polygons get Catmull-Clark and triangles Loop. Attributes are left out, as they are from the peer's time. */
async function readSubject(path: string): Promise<Subject> {
  const name = basename(path);
  if (!/\.obj$/i.test(name)) throw new Error(`${name} is not an OBJ file, and osd-limit reads no others`);
  const mesh = await readMesh(await readFile(path), { name });
  const starts = mesh.topology?.polygonStarts;
  return {
    name,
    mesh: { ...mesh, normals: undefined, attributes: undefined },
    faces: starts ? starts.length - 1 : mesh.indices.length / 3,
    scheme: starts ? 'catmull-clark' : 'loop',
    path,
  };
}

const typed = ({ positions, indices, faceSizes }: Cage): Cage => ({
  positions: Float32Array.from(positions),
  indices: Uint32Array.from(indices),
  faceSizes: Uint32Array.from(faceSizes),
});

function defaultSubjects(folder: string): Promise<Subject[]> {
  const { positions, indices } = bundledBunny();
  const cages = [
    ['Irregular quads', 'catmull-clark', typed(irregularQuads(QUADS))],
    ['Bunny', 'loop', { positions, indices, faceSizes: new Uint32Array(indices.length / 3).fill(3) }],
  ] as const;
  return Promise.all(
    cages.map(async ([name, scheme, mesh]) => {
      const path = join(folder, `${scheme}.obj`);
      await writeFile(path, objOf(mesh));
      return { name, mesh, faces: mesh.faceSizes.length, scheme, path };
    }),
  );
}

async function race(context: Context, subject: Subject, level: number, peer?: Peer): Promise<void> {
  const { name, mesh, faces, path } = subject;
  const scheme = (context.scheme ?? subject.scheme) as SchemeName;
  const triangles: Record<string, number> = {};
  const onPeer = (): number => {
    const result = peer!(subject.scheme, level, path);
    triangles[PEER] = result.triangles;
    return result.milliseconds;
  };
  const onCpu = (): void => {
    const { indices } = tessellate(buildSurface(mesh, { scheme }), { level, precision: 'float32' });
    triangles[CPU] = indices.length / 3;
  };
  const onGpu = async (): Promise<void> => {
    const gpuMesh = context.tessellator.upload(buildSurface(mesh, { scheme }));
    gpuMesh.tessellate({ level });
    await context.finish();
    triangles[GPU] = gpuMesh.indexCount / 3;
    gpuMesh.destroy();
  };
  const times = await interleaveOwn(
    {
      ...(peer && { [PEER]: onPeer }),
      [CPU]: () => time(onCpu),
      [GPU]: () => time(onGpu),
      'Step: build': () => time(() => buildSurface(mesh, { scheme })),
    },
    context.rounds,
  );
  const rows = Object.entries(times).map(([label, ms]) => [
    label,
    ms,
    triangles[label] ?? '',
    peer && label in triangles ? times[PEER] / ms : '',
  ]);
  const head = [
    `${name}, ${faces.toLocaleString('en')} faces, ${scheme}, level ${level}`,
    'ms',
    'Triangles',
    "Times OpenSubdiv's speed",
  ];
  console.log(`\n${table([head, ...rows])}`);
}

async function timePosing(context: Context, faces: number): Promise<void> {
  const { device, tessellator, finish, rounds } = context;
  const scheme = (context.scheme ?? 'catmull-clark') as SchemeName;
  const cage = typed(irregularQuads(faces));
  const surface = buildSurface(cage, { scheme });
  const gpuMesh = tessellator.upload(surface);
  const size = 4 * cage.positions.length;
  const staging = new Float32Array(cage.positions.length);
  const buffer = device.createBuffer({ size, usage: GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_DST });

  const steps = {
    copy(positions: ArrayLike<number>): void {
      staging.set(positions);
      device.queue.writeBuffer(buffer, 0, staging);
    },
    still: (): void => gpuMesh.tessellate({ level: 2 }),
    pose(positions: ArrayLike<number>): void {
      surface.update({ positions });
      gpuMesh.tessellate({ level: 2 });
    },
  };
  const kinds = [Float32Array, Float64Array];
  let frame = 0;
  const jobs = kinds.flatMap((Kind) => {
    const positions = new Kind(cage.positions.length);
    return Object.entries(steps).map(([name, step]) => {
      // Neither making the pose nor the wait for the device is timed.
      const job = async (): Promise<number> => {
        const scale = 1 + 0.1 * Math.sin(++frame);
        for (let i = 0; i < positions.length; i++) positions[i] = scale * cage.positions[i];
        const ms = await time(() => step(positions));
        device.queue.submit([]);
        await finish();
        return ms;
      };
      return [`${name} ${Kind.name}`, job] as const;
    });
  });
  const times = await interleaveOwn(Object.fromEntries(jobs), POSES_A_ROUND * rounds);
  gpuMesh.destroy();
  buffer.destroy();
  const rows = kinds.map(({ name }) => {
    const [pose, still, copy] = ['pose', 'still', 'copy'].map((step) => times[`${step} ${name}`]);
    return [name, copy, still, pose, (pose - still) / copy, pose / copy];
  });
  const title = `Moving every vertex of ${figure(cage.faceSizes.length)} quads, ${scheme}`;
  const head = [
    'Copy and upload, ms',
    'Frame at rest',
    'Frame with update',
    'The move, in copies',
    'The frame, in copies',
  ];
  console.log(`\n${table([[title, ...head], ...rows])}`);
}

async function raceAll(context: Context, paths: string[], level: number): Promise<void> {
  const peer = await findPeer();
  if (typeof peer === 'string') console.log(`\nOpenSubdiv is left out: it needs ${peer}.`);
  const folder = await mkdtemp(join(tmpdir(), 'apatch-bench-'));
  try {
    const subjects = await (paths.length > 0 ? Promise.all(paths.map(readSubject)) : defaultSubjects(folder));
    for (const subject of subjects) await race(context, subject, level, typeof peer === 'string' ? undefined : peer);
  } finally {
    await rm(folder, { recursive: true });
  }
}

export async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      level: { type: 'string', default: '16' },
      rounds: { type: 'string', default: '5' },
      faces: { type: 'string', default: '100000' },
      only: { type: 'string' },
      scheme: { type: 'string' },
    },
  });
  const [level, rounds, faces] = (['level', 'rounds', 'faces'] as const).map((name) => {
    const value = Number(values[name]);
    if (!Number.isInteger(value) || value < 1) throw new Error(`--${name} must be a whole number above 0`);
    return value;
  });
  const { only, scheme } = values;
  if (only !== undefined && only !== 'tessellate' && only !== 'pose')
    throw new Error('--only must be tessellate or pose');
  const gpu = await openGpu();
  const context = { ...gpu, tessellator: await createTessellator(gpu.device), rounds, scheme };
  console.log(`${cpus()[0].model}; WebGPU on ${gpu.description}; medians of ${rounds} interleaved rounds`);
  if (only !== 'pose') await raceAll(context, positionals, level);
  if (only !== 'tessellate') await timePosing(context, faces);
}
