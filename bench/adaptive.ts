// npm run bench -- adaptive [FILE...]
// How many triangles a tolerance saves at equal measured error, and how well a camera keeps its pixel error.
import { buildSurface, countTessellation, tessellate, type Surface } from 'apatch';
import { createTessellator, type Camera, type Tessellator } from 'apatch/webgpu';
import { mat4, vec3 } from 'gl-matrix';
import { openAnyGpu } from '../src/cli/dawn.js';
import { largestDistance } from './support/distance.js';
import { bundledBunny, readModel, sharedModelPath, type Model } from './support/models.js';
import { table } from './support/table.js';
import { interleave, time } from './support/timing.js';

type Row = (string | number)[];

const LEVELS = [4, 8];
/** The level whose vertices stand for the true surface. It is prime, so few of them are vertices of the others. */
const DENSE = 19;
const [WIDTH, HEIGHT, FIELD_OF_VIEW] = [1920, 1080, Math.PI / 4];
/** From the eye to the model's centre, in diagonals. */
const DISTANCES = [0.6, 1.2, 5];

const withSpacings = (settings: number[]): [number, 'whole' | 'fractional'][] =>
  settings.flatMap((setting) => [
    [setting, 'whole'],
    [setting, 'fractional'],
  ]);

const diagonalOf = ({ bounds }: Surface): number => Math.hypot(...bounds.max.map((x, k) => x - bounds.min[k]));

async function toleranceRows(name: string, surface: Surface, truth: Float64Array): Promise<Row[]> {
  const rows = [];
  for (const [level, spacing] of withSpacings(LEVELS)) {
    const uniform = tessellate(surface, { level });
    const tolerance = largestDistance(truth, uniform);
    // A surface remembers its levels, so only the first call chooses them.
    const choosing = await time(() => countTessellation(surface, { tolerance, spacing }));
    const adaptive = tessellate(surface, { tolerance, spacing });
    rows.push([
      name,
      String(level),
      spacing,
      (tolerance / diagonalOf(surface)).toExponential(1),
      uniform.indices.length / 3,
      adaptive.indices.length / 3,
      adaptive.indices.length / uniform.indices.length,
      largestDistance(truth, adaptive) / tolerance,
      choosing,
    ]);
  }
  return rows;
}

/** A camera on the z axis through the model's centre, and the pixels that a unit spans at each point in its view. */
function viewFrom(surface: Surface, distance: number): [Camera, (x: number, y: number, z: number) => number] {
  const { min, max } = surface.bounds;
  const diagonal = diagonalOf(surface);
  const [x, y, z] = min.map((least, k) => (least + max[k]) / 2);
  const eye = z + distance * diagonal;
  const viewProjection = mat4.perspectiveZO(
    mat4.create(),
    FIELD_OF_VIEW,
    WIDTH / HEIGHT,
    diagonal / 100,
    10 * diagonal,
  );
  mat4.translate(viewProjection, viewProjection, [-x, -y, -eye]);
  const onScreen = vec3.create();
  const pixelsPerUnit = (...point: [number, number, number]): number => {
    vec3.transformMat4(onScreen, point, viewProjection);
    const isInView = Math.max(Math.abs(onScreen[0]), Math.abs(onScreen[1])) < 1;
    return isInView ? HEIGHT / 2 / Math.tan(FIELD_OF_VIEW / 2) / (eye - point[2]) : 0;
  };
  return [{ viewProjection, width: WIDTH, height: HEIGHT }, pixelsPerUnit];
}

async function cameraRows(name: string, surface: Surface, truth: Float64Array, on: Tessellator): Promise<Row[]> {
  const gpuMesh = on.upload(surface);
  const rows = [];
  for (const [distance, spacing] of withSpacings(DISTANCES)) {
    const [camera, pixelsPerUnit] = viewFrom(surface, distance);
    const { frame } = await interleave({ frame: () => (gpuMesh.tessellate({ camera, spacing }), gpuMesh.finished()) });
    const fine = await gpuMesh.read();
    rows.push([
      name,
      String(distance),
      spacing,
      fine.indices.length / 3,
      largestDistance(truth, fine, pixelsPerUnit),
      frame,
    ]);
  }
  gpuMesh.destroy();
  return rows;
}

export async function run(args: string[]): Promise<void> {
  const shared = ['fandisk.obj', 'suzanne.obj', 'spot.obj'].flatMap((name) => sharedModelPath(name) ?? []);
  const paths = args.length > 0 ? args : shared;
  const models: Model[] = paths.length > 0 ? await Promise.all(paths.map(readModel)) : [bundledBunny()];
  const gpu = await openAnyGpu();
  const tessellator = await createTessellator(gpu.device);
  const tolerances: Row[] = [
    [
      'Model',
      'Level',
      'Spacing',
      'Its error',
      'Its triangles',
      'With that tolerance',
      'Share',
      'Error / tolerance',
      'Choosing, ms',
    ],
  ];
  const cameras: Row[] = [['Model', 'Distance', 'Spacing', 'Triangles', 'Largest error, pixels', 'Frame, ms']];
  for (const { name, positions, indices } of models) {
    console.error(`${name}…`);
    const surface = buildSurface({ positions, indices });
    const truth = tessellate(surface, { level: DENSE }).positions;
    tolerances.push(...(await toleranceRows(name, surface, truth)));
    cameras.push(...(await cameraRows(name, surface, truth, tessellator)));
  }
  console.log(`\n${table(tolerances)}\n\nWebGPU on ${gpu.description}\n\n${table(cameras)}`);
}
