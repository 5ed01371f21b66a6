// npm run bench -- batch [--members N] [--scheme NAME] [--rounds N]
// What a frame costs for many small moving meshes under a moving camera, against the same faces as one still mesh.
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { buildSurface, type SchemeName } from 'apatch';
import { createTessellator, type BatchMember, type Camera, type GpuBatch, type GpuMesh } from 'apatch/webgpu';
import { mat4, vec3 } from 'gl-matrix';
import { mapPoints, seededRandom, torus, type Shape } from './models/shapes.js';
import { timeOnDevice } from './speed/device-meter.js';
import { openNappingGpu } from './support/host.js';
import { figure, table } from './support/table.js';
import { median } from './support/timing.js';

/** Between the centres of neighbours, which are 5.6 wide. */
const SPACING = 7;
const SHAPES_OF_INSTANCES = 10;
const MATERIALS = 4;
/** Frames that are recorded and dropped, while the JavaScript compiler settles. */
const WARM_UP_FRAMES = 100;

/** A torus of 120 faces. */
const shapeOf = (seed: number): Shape => torus(10, 6, { jitter: 0.2, seed });

/** Members stand on a square, each turned its own way, and bob a little from frame to frame. */
function placesOf(count: number): mat4[] {
  const [random, side] = [seededRandom(1), Math.ceil(Math.sqrt(count))];
  return Array.from({ length: count }, (_, i) => {
    const matrix = mat4.fromTranslation(mat4.create(), [
      SPACING * ((i % side) - side / 2),
      0,
      -SPACING * Math.floor(i / side),
    ]);
    return mat4.rotate(matrix, matrix, 6 * random(), [random(), random(), random()]);
  });
}

function merged(shapes: Shape[], places: mat4[]): Shape {
  const vertexCount = shapes[0].positions.length / 3;
  return {
    positions: shapes.flatMap(
      (shape, i) => mapPoints(shape, (p) => [...vec3.transformMat4(p, p, places[i])]).positions,
    ),
    indices: shapes.flatMap(({ indices }, i) => indices.map((vertex) => vertex + i * vertexCount)),
  };
}

function cameraAt(frame: number): Camera {
  const projection = mat4.perspectiveZO(mat4.create(), Math.PI / 4, 1920 / 1080, 0.1, 1000);
  const view = mat4.lookAt(mat4.create(), [5 * Math.sin(frame / 20), 45, 70], [0, 0, -80], [0, 1, 0]);
  return { viewProjection: mat4.multiply(view, projection, view), width: 1920, height: 1080, maxTriangles: 2 ** 21 };
}

export async function run(args: string[]): Promise<void> {
  const text = { type: 'string' } as const;
  const { values } = parseArgs({ args, options: { members: text, scheme: text, rounds: text } });
  const [count, rounds] = [Number(values.members ?? 1000), Number(values.rounds ?? 9)];
  const options = { scheme: values.scheme as SchemeName | undefined, creaseAngle: 180 };
  const gpu = await openNappingGpu();
  const { device } = gpu;
  const tessellator = await createTessellator(device);
  const places = placesOf(count);
  const shapes = places.map((_, i) => shapeOf(i + 1));
  const surfaces = shapes.map((shape) => buildSurface(shape, options));
  const batchOf = (surfaceCount: number): [GpuBatch, BatchMember[]] => {
    const batch = tessellator.createBatch();
    const add = (matrix: mat4, i: number): BatchMember =>
      batch.add(surfaces[i % surfaceCount], { matrix: mat4.clone(matrix), material: i % MATERIALS });
    return [batch, places.map(add)];
  };
  const scenes: [string, GpuMesh | GpuBatch, BatchMember[]][] = [
    ['One mesh', tessellator.upload(buildSurface(merged(shapes, places), options)), []],
    [`A batch of ${figure(count)} surfaces`, ...batchOf(count)],
    [`A batch of instances of ${SHAPES_OF_INSTANCES}`, ...batchOf(SHAPES_OF_INSTANCES)],
  ];

  /** Moves the members and records their tessellation. Returns the milliseconds that both took. */
  const record = ([, target, members]: (typeof scenes)[0], frame: number, encoder?: GPUCommandEncoder): number => {
    const start = performance.now();
    members.forEach(({ matrix }, i) => ((matrix as Float32Array)[13] = 0.01 * Math.sin(frame + i)));
    target.tessellate({ camera: cameraAt(frame), encoder, onlyChanged: true });
    return performance.now() - start;
  };
  const times = scenes.map(() => ({ script: [] as number[], device: [] as number[] }));
  for (const [i, scene] of scenes.entries()) {
    record(scene, 0);
    await scene[1].finished();
    for (let frame = 1; frame < 2 * WARM_UP_FRAMES; frame++) {
      const time = record(scene, frame, device.createCommandEncoder());
      if (frame >= WARM_UP_FRAMES) times[i].script.push(time);
      device.queue.submit([]);
      await scene[1].finished();
    }
  }
  // The scenes take turns, so that a drift in the machine's speed moves them all alike.
  for (let frame = 0; frame < rounds; frame++) {
    for (const [i, scene] of scenes.entries())
      times[i].device.push(await timeOnDevice(device, (encoder) => record(scene, frame, encoder)));
  }
  const rows = scenes.map(async ([name, target], i) => {
    const { indexCount, lowered } = await target.readStatus();
    if (lowered) throw new Error('the budget lowered the levels, so the scenes cannot be compared');
    const ratio = median(times[i].device.map((time, frame) => time / times[0].device[frame]));
    return [name, indexCount / 3, median(times[i].script), median(times[i].device), ratio];
  });
  console.log(
    `${figure(120 * count)} faces, ${surfaces[0].report.scheme}; ${cpus()[0].model}; WebGPU on ${gpu.description}\n`,
  );
  console.log(
    table([
      ['Scene', 'Triangles', 'JavaScript, ms', 'Device, ms', 'Device, over one mesh'],
      ...(await Promise.all(rows)),
    ]),
  );
}
