import { buildSurfaceAsync, type BuildOptions } from 'apatch';
import { createRig, type Rig } from 'apatch/pose';
import type { GpuBatch } from 'apatch/webgpu';
import { characters, models } from '../models/catalogue.js';
import type { Context } from '../page/context.js';
import { count, timed } from '../page/figures.js';
import type { Job } from '../page/job.js';
import { codeOf, literal, smoothed } from '../page/recipe.js';
import type { Describe } from '../page/result.js';
import { modelPicker, type Picked } from '../parts/model-picker.js';
import { Player } from '../parts/player.js';
import type { Panel } from '../stage/stage.js';
import { arrange, batchItem, batchOf, plainItems, SPACING, tintsOf, wholeCrowd, type Crowd } from './crowd-members.js';

/** Members with one pose share its patches, so a few poses, out of step, serve any number. */
const POSES = 4;
/** Of all members together. A larger model makes a smaller crowd. */
const MAX_FACES = 400_000;
/** Of a saved crowd, and of one on the CPU. */
const LEVEL = 3;
const MARCH = 1;
const NO_BATCH = `A batch needs WebGPU. The CPU tessellates each pose at level ${LEVEL}, and each member is a draw.`;

export function mount(context: Context): void {
  const { stage, figures } = context;
  const batch = context.slot<GpuBatch>();
  const rebuild = context.job('Building', build);
  const repaint = context.step(show);
  const panel: Panel = { items: [] };
  let crowd: Crowd;
  /** Whether the CPU has yet to make triangles for the present poses. */
  let isStale = true;

  const pick = modelPicker(context, 'gingerbread', rebuild, { catalogue: { ...characters, ...models } });
  const controls = context.section('Crowd');
  const size = controls.slider({ key: 'members', label: 'Members', min: 1, max: 400, initial: 25, onChange: rebuild });
  const inPixels = { min: 0.25, max: 4, step: 0.25, initial: 0.5, format: (x: number) => `${x} px` };
  const pixels = controls.slider({ key: 'pixels', label: 'Error', ...inPixels, onChange: repaint });
  const lines = controls.toggle({ key: 'triangles', label: 'Show the triangles', initial: false, onChange: repaint });
  const player = new Player(context, MARCH);

  async function build(job: Job): Promise<Describe> {
    const picked = await pick(job);
    const subject = await player.load(job, picked);
    const { puppet } = player;
    const mesh = puppet?.mesh ?? picked.mesh;
    const options: BuildOptions = { scheme: puppet ? 'gregory' : undefined, ...picked.options };
    const surface = await buildSurfaceAsync(mesh, { ...options, ...job.pace });
    const rig = puppet && createRig(surface, puppet.rig);
    const rigs: Rig[] = rig ? Array.from({ length: POSES }, (_, i) => (i === 0 ? rig : rig.clone())) : [];
    const surfaces = rig ? rigs.map(({ surface }) => surface) : [surface];
    const { faces } = surface.report;
    const members = Math.max(1, Math.min(size.value, Math.floor(MAX_FACES / faces)));
    if (members < size.value) job.warn(`This model has ${count(faces)} faces, so the crowd stops at ${members}.`);
    if ((mesh.materials?.length ?? 0) > 1) job.warn('A member of a batch has one material, so this model is in clay.');
    const attributes = mesh.attributes ?? {};
    crowd = { surfaces, materials: tintsOf(mesh), attributes, ...arrange(members, surfaces.length, subject) };
    stage.hold();
    batch.put(context.gpu && batchOf(context.gpu, crowd));
    if (context.gpu) await context.gpu.tessellator.prepare(batch.current!, { camera: cameraFor(1, 1) });
    job.signal.throwIfAborted();
    figures.set({ Members: members, Patches: members * faces });
    stage.frame(crowd.subject);
    player.start((share) => {
      rigs.forEach((rig, i) => rig.pose(player.poseAt((share + i / POSES) % 1)));
      isStale = true;
    });
    show();
    const made = crowd;
    return () => [
      {
        name: `${picked.name}-crowd`,
        label: 'The whole crowd',
        input: picked,
        mesh: (job) => wholeCrowd(job, made, LEVEL),
        code: batchCode(picked, options),
        remark: `It has every member, in view or not, at level ${LEVEL}.`,
      },
      {
        ...smoothed(`${picked.name}-smooth`, picked, { build: options, sampling: { level: LEVEL } }),
        label: 'One member',
      },
    ];
  }

  function batchCode(picked: Picked, options: BuildOptions): string {
    const { length } = crowd.members;
    const [side, step] = [Math.ceil(Math.sqrt(length)), +(SPACING * picked.subject.radius!).toPrecision(2)];
    const [x, back] = [`${step} * (i % ${side})`, `${step} * Math.floor(i / ${side})`];
    return codeOf(
      picked,
      { apatch: 'buildSurface', 'apatch/webgpu': 'createTessellator' },
      `const surface = buildSurface(mesh, ${literal(options)});`,
      '',
      '// With your own GPUDevice.',
      'const batch = (await createTessellator(device)).createBatch();',
      `for (let i = 0; i < ${length}; i++) {`,
      `  const place = ${picked.up === 'z' ? `[${x}, ${back}, 0]` : `[${x}, 0, -${back}]`};`,
      '  batch.add(surface, { matrix: [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, ...place, 1], material: i % 3 });',
      '}',
      '',
      '// In each frame, before `batch.draw(pass, material)` for each material:',
      `batch.tessellate({ camera: { viewProjection, width, height, pixelError: ${pixels.value} } });`,
    );
  }

  function cameraFor(width: number, height: number): Parameters<typeof batchItem>[2] {
    const viewProjection = [...stage.camera.viewProjection(width / height)];
    return { viewProjection, width, height, pixelError: pixels.value, maxTriangles: 2 * MAX_FACES };
  }

  function show(): void {
    panel.items = [];
    isStale = true;
    stage.show(panel);
  }

  /** One call chooses the levels of all members for this frame's view, culls them and tessellates them. */
  async function fill(): Promise<void> {
    const { current } = batch;
    pixels.disable(!context.gpu && NO_BATCH);
    if (context.gpu && current) {
      const [width, height] = [stage.rectangles[0].width, stage.rectangles[0].height].map((side) => Math.max(1, side));
      const [item, Script] = timed(() => batchItem(current, crowd, cameraFor(width, height)));
      panel.items = [{ ...item, triangleLines: lines.value }];
      isStale = true;
      // Only the figures need this; the draws take their counts from the GPU.
      const status = await current.readStatus().catch(() => undefined);
      if (status && !context.signal.aborted)
        figures.set({ Triangles: status.indexCount / 3, Draws: item.mesh.geometry.chunks[0].groups.length, Script });
    } else if (isStale) {
      const [[items, Triangles], Script] = timed(() => plainItems(crowd, LEVEL));
      panel.items = items.map((item) => ({ ...item, triangleLines: lines.value }));
      figures.set({ Triangles, Draws: items.length, Script });
      isStale = false;
    }
  }

  const advance = stage.beforeDraw!;
  stage.beforeDraw = async () => {
    await advance();
    if (crowd && stage.rectangles.length > 0) await fill();
  };
  rebuild();
}
