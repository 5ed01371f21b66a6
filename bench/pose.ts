// npm run bench -- pose [--faces N,N] [--schemes NAME,…] [--frames N] [--level N] [--no-camera]
// What a frame of a skinned and morphed mesh costs the main thread and the device, against the same pose by `update`.
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { buildSurface, type Mesh, type SchemeName } from 'apatch';
import { createRig, type Rig, type RigOptions } from 'apatch/pose';
import { createTessellator, type GpuTessellateOptions, type Tessellator } from 'apatch/webgpu';
import { mat4 } from 'gl-matrix';
import { pointsOf, torus } from './models/shapes.js';
import { bytesAllocated, timeOnDevice } from './speed/device-meter.js';
import { openNappingGpu } from './support/host.js';
import { figure, table } from './support/table.js';
import { median, time } from './support/timing.js';

const JOINTS = 64;
const INFLUENCES = 4;
const MORPHS = 8;
/** Frames that are recorded back to back and dropped, while JavaScript's compiler settles. */
const WARM_UP = 300;
const CPU_FRAMES = 3;

const view = mat4.lookAt([], [5, 3, 4], [0, 0, 0], [0, 0, 1]);
const viewProjection = mat4.multiply([], mat4.perspectiveZO([], 0.8, 16 / 9, 0.1, 100), view);
const camera = { viewProjection, width: 1920, height: 1080 };

/** A ring with its joints all round it. Each morph swells a quarter of it. */
function characterOf(faces: number): [Mesh, RigOptions] {
  const rows = Math.max(3, Math.round(Math.sqrt(faces / 5)));
  const mesh = torus(Math.ceil(faces / (2 * rows)), rows, { jitter: 0.2 });
  const points = pointsOf(mesh);
  const turns = points.map(([x, y]) => Math.atan2(y, x) / (2 * Math.PI) + 1);
  const each = (valueOf: (place: number, i: number) => number): number[] =>
    turns.flatMap((turn) => Array.from({ length: INFLUENCES }, (_, i) => valueOf(JOINTS * turn, i)));
  const swelling = (morph: number, vertex: number): number =>
    0.3 * Math.max(0, Math.cos(2 * Math.PI * (turns[vertex] - morph / MORPHS)) - Math.SQRT1_2);
  const rigging = {
    joints: each((place, i) => (Math.floor(place) + i) % JOINTS),
    weights: each((place, i) => 2 - Math.abs(i - 1 - (place % 1))),
    morphs: Array.from({ length: MORPHS }, (_, morph) => ({
      positions: Float32Array.from(points.flatMap(([, , z], vertex) => [0, 0, z * swelling(morph, vertex)])),
    })),
  };
  return [mesh, rigging];
}

const pose = { matrices: new Float32Array(16 * JOINTS), weights: new Float32Array(MORPHS) };
let frame = 0;

/** An engine does this, so it is not timed. */
function animate(): void {
  frame++;
  for (let joint = 0; joint < JOINTS; joint++) {
    const phase = 0.1 * frame + (6 * Math.PI * joint) / JOINTS;
    const matrix = mat4.fromTranslation([], [0, 0, 0.2 * Math.sin(phase)]);
    pose.matrices.set(mat4.rotateZ(matrix, matrix, 0.03 * Math.cos(phase)), 16 * joint);
  }
  for (let morph = 0; morph < MORPHS; morph++) pose.weights[morph] = Math.sin(0.07 * frame + morph);
}

/** The cells of a row, from `Main thread` to `New bytes`. */
async function measure(
  device: GPUDevice,
  tessellator: Tessellator,
  rig: Rig,
  detail: GpuTessellateOptions,
  frames: number,
): Promise<(string | number)[]> {
  const gpuMesh = tessellator.upload(rig.surface);
  const record = (encoder: GPUCommandEncoder): unknown => {
    rig.pose(pose);
    gpuMesh.tessellate({ ...detail, encoder, onlyChanged: true });
    return rig.bounds;
  };
  const timeRecording = (encoder: GPUCommandEncoder): number => {
    animate();
    const start = performance.now();
    record(encoder);
    return performance.now() - start;
  };
  gpuMesh.tessellate(detail);
  await gpuMesh.finished();
  const dropped = Array.from({ length: WARM_UP }, () => timeRecording(device.createCommandEncoder()));
  const [mains, submissions, devices]: number[][] = [[], [], []];
  let allocated = 0;
  for (let i = 0; i < frames; i++) {
    const encoder = device.createCommandEncoder();
    allocated += bytesAllocated(device, () => mains.push(timeRecording(encoder)));
    submissions.push(await time(() => device.queue.submit([encoder.finish()])));
    await gpuMesh.finished();
  }
  for (let i = 0; i < Math.ceil(frames / 4) && device.features.has('timestamp-query'); i++) {
    animate();
    devices.push(await timeOnDevice(device, record));
  }
  gpuMesh.destroy();
  return [median(mains), median(dropped), median(submissions), median(devices) ?? NaN, `${allocated}`];
}

/** A reader on the CPU, such as a query, makes the surface take the pose there. */
function timeOnCpu(rig: Rig): number {
  const times = Array.from({ length: CPU_FRAMES }, () => {
    animate();
    const start = performance.now();
    rig.pose(pose);
    rig.surface.posedNet();
    return performance.now() - start;
  });
  return median(times);
}

export async function run(args: string[]): Promise<void> {
  const { values } = parseArgs({
    args,
    options: {
      faces: { type: 'string', default: '1000,100000' },
      schemes: { type: 'string', default: 'catmull-clark,loop,pn,gregory' },
      frames: { type: 'string' },
      'no-camera': { type: 'boolean' },
      level: { type: 'string', default: '4' },
    },
  });
  const gpu = await openNappingGpu();
  const [sizes, level] = [values.faces.split(',').map(Number), Number(values.level)];
  // A software adapter takes seconds over a frame.
  const frames = Number(values.frames ?? (gpu.device.adapterInfo.isFallbackAdapter ? 5 : 100));
  if (!(sizes.every((faces) => faces >= 100) && frames >= 1)) {
    throw new Error('--faces must be 100 or more, and --frames 1 or more');
  }
  const tessellator = await createTessellator(gpu.device);
  const details = { [`level ${level}`]: { level }, camera: { camera, spacing: 'fractional' } } as const;
  const rows: (string | number)[][] = [
    ['Scheme', 'Faces', 'Detail', 'Main thread', 'Back to back', 'Submit', 'Device', 'New bytes', 'On the CPU'],
  ];
  for (const scheme of values.schemes.split(',') as SchemeName[]) {
    for (const faces of sizes) {
      const [mesh, rigging] = characterOf(faces);
      const rig = createRig(buildSurface(mesh, { scheme }), rigging);
      if (!rig.posesOnGpu) throw new Error(`${scheme} is posed on the CPU: npm run bench -- update times that`);
      const onCpu = timeOnCpu(rig);
      for (const [name, detail] of Object.entries(details).slice(0, values['no-camera'] ? 1 : 2)) {
        const cells = await measure(gpu.device, tessellator, rig, detail, frames);
        console.error(`Timed ${scheme} with ${faces} faces, ${name}.`);
        rows.push([scheme, figure(mesh.indices!.length / 3), name, ...cells, onCpu]);
      }
    }
  }
  console.log(
    `${JOINTS} joints, ${INFLUENCES} a vertex, and ${MORPHS} morphs; ${cpus()[0].model}; WebGPU on ${gpu.description}`,
  );
  console.log(
    'Median milliseconds. The main thread poses, takes the box and records the tessellation: after waiting for',
  );
  console.log('the device, and back to back. The device poses and tessellates, and the CPU only poses.\n');
  console.log(table(rows));
}
