import { countTessellation } from 'apatch';
import type { Camera as GpuCamera } from 'apatch/webgpu';
import type { Context } from '../page/context.js';
import { count } from '../page/figures.js';
import type { Job } from '../page/job.js';
import { smoothed } from '../page/recipe.js';
import type { Describe } from '../page/result.js';
import { LiveSurface, type Detail } from '../parts/live-surface.js';
import { modelPicker } from '../parts/model-picker.js';
import { Camera } from '../stage/camera.js';
import { PlainMesh } from '../stage/drawable.js';
import { STONE } from '../stage/palette.js';

const MODES = { camera: 'Pixels on the screen', tolerance: 'Distance in the model' };
const MAX_LEVEL = 64;
const ON_CPU = 'This needs WebGPU. On the CPU the whole model gets the detail that the middle of the view needs.';

/** The next power of 2 below, so that a moving camera seldom changes it. */
const stepped = (length: number): number => +(2 ** Math.floor(Math.log2(length))).toPrecision(2);

export function mount(context: Context): void {
  const { stage, figures } = context;
  const smooth = new LiveSurface(context);
  const overview = new Camera();
  const rebuild = context.job('Building', build);
  const [onChange, describeAgain] = [context.step(show), context.step(() => {})];
  let input: PlainMesh;
  let diagonal: number;
  /** The view that the levels are chosen for, and the size of its pixels in the model. */
  let seen: (Pick<GpuCamera, 'viewProjection' | 'width' | 'height'> & { pixel: number }) | undefined;
  /** The options of the last tessellation, as text. */
  let inBuffers = '';

  const pick = modelPicker(context, 'knot', rebuild);
  const controls = context.section('Detail');
  const mode = controls.choice({ key: 'mode', label: 'Error in', options: MODES, initial: 'camera', onChange });
  const inPixels = { min: 0.1, max: 4, step: 0.1, initial: 0.5, format: (x: number) => `${x} px` };
  const pixels = controls.slider({ key: 'pixels', label: 'Error', ...inPixels, onChange });
  const distance = controls.length({ key: 'tolerance', label: 'Error', initial: '0.05%', onChange });
  const inThousands = { min: 1, max: 10, initial: 8, format: (x: number) => `${2 ** x} k` };
  const budget = controls.slider({ key: 'budget', label: 'Budget', ...inThousands, onChange });
  const cull = controls.toggle({ key: 'cull', label: 'Drop faces out of view', initial: true, onChange });
  const label = 'Freeze the levels, and look around';
  const freeze = controls.toggle({ key: 'freeze', label, initial: false, transient: true, onChange });
  const status = Object.assign(controls.note(), { role: 'status' });
  const display = context.section('Display');
  const lines = display.toggle({ key: 'triangles', label: 'Show the triangles', initial: true, onChange });
  const whole = display.toggle({ key: 'whole', label: 'Show the whole model beside it', initial: true, onChange });

  async function build(job: Job): Promise<Describe> {
    const picked = await pick(job);
    const { Build } = await smooth.build(job, picked.mesh, picked.options);
    const { min, max } = smooth.surface.bounds;
    [input, inBuffers, seen] = [new PlainMesh(picked.mesh), '', undefined];
    diagonal = Math.hypot(...min.map((low, k) => max[k] - low));
    figures.set({ Patches: smooth.surface.report.faces, Triangles: '', Build });
    overview.frame(picked.subject);
    stage.frame({ ...picked.subject, zoom: 3.2, target: [0.3, 0.25, 0] });
    await show();
    return () => {
      const sampling = { tolerance: tolerance(), maxLevel: MAX_LEVEL };
      const remark = `It is the whole model, with the detail that the middle of the view asks for: within ${tolerance()}.`;
      const result = smoothed(`${picked.name}-adaptive`, picked, { build: picked.options, sampling });
      return mode.value === 'camera' ? { ...result, remark, code: `${result.code}\n\n${cameraCode()}` } : result;
    };
  }

  const tolerance = (): number =>
    mode.value === 'camera' ? stepped(pixels.value * seen!.pixel) : +distance.measure(diagonal).toPrecision(6);

  const maxTriangles = (): number => Math.max(1000 * 2 ** budget.value, smooth.surface.report.faces);

  const cameraCode = (): string =>
    [
      "// To follow a camera instead, with a tessellator from 'apatch/webgpu':",
      '// const gpuMesh = tessellator.upload(surface);',
      `// const limits = { pixelError: ${pixels.value}, maxTriangles: ${maxTriangles()}, cull: ${cull.value} };`,
      '// gpuMesh.tessellate({ camera: { viewProjection, width, height, ...limits } });',
    ].join('\n');

  async function show(): Promise<void> {
    const byCamera = mode.value === 'camera';
    for (const { row } of [pixels, budget, cull, freeze]) row.hidden = !byCamera;
    distance.row.hidden = byCamera;
    const item = { mesh: smooth.mesh, triangleLines: lines.value };
    const ghost = { mesh: input, glass: true, colour: STONE };
    const beside = { title: 'The same triangles', detail: 'From further off', camera: overview, items: [item, ghost] };
    stage.show({ title: 'Your view', items: [item] }, ...(whole.value ? [beside] : []));
    await follow();
  }

  function wantedDetail(): Detail {
    if (!freeze.value || !seen) {
      const [width, height] = [stage.rectangles[0].width, stage.rectangles[0].height].map((side) => Math.max(1, side));
      const viewProjection = [...stage.camera.viewProjection(width / height)];
      seen = { viewProjection, width, height, pixel: stage.camera.span / Math.min(width, height) };
    }
    if (mode.value === 'tolerance' || !context.gpu) return { tolerance: tolerance(), maxLevel: MAX_LEVEL };
    const { viewProjection, width, height } = seen;
    const limits = { pixelError: pixels.value, cull: cull.value, maxTriangles: maxTriangles() };
    return { camera: { viewProjection, width, height, ...limits } };
  }

  /** Tessellates again if the view or the controls ask for other triangles. */
  async function follow(): Promise<void> {
    cull.disable(!context.gpu && ON_CPU);
    const wanted = wantedDetail();
    const most = mode.value === 'camera' ? maxTriangles() : Math.max(smooth.mostTriangles, smooth.surface.report.faces);
    const key = JSON.stringify([wanted, most]);
    if (key === inBuffers) return;
    const isOver = !wanted.camera && countTessellation(smooth.surface, { ...wanted }).indexCount > 3 * most;
    inBuffers = key;
    const Tessellate = await smooth.adapt(isOver ? { triangleBudget: most, maxLevel: MAX_LEVEL } : wanted);
    // Only the figures need this; the draw takes its count from the GPU.
    const result = wanted.camera && (await smooth.status());
    if (context.signal.aborted || (wanted.camera && !result)) return;
    figures.set({ Triangles: result ? result.indexCount / 3 : smooth.triangles, Tessellate });
    const to = result ? ` to ${Math.round(100 * result.levelScale)}%` : '';
    const lowered = `The view needs more than ${count(most)} triangles, so levels are lowered${to}.`;
    status.textContent = isOver || result?.lowered ? lowered : '';
  }

  stage.beforeDraw = async () => {
    overview.pose = [...stage.camera.pose.slice(0, 2), 1, 0, 0, 0];
    if (!context.hasResult) return;
    const before = tolerance();
    await follow();
    if (seen && tolerance() !== before) describeAgain();
  };
  rebuild();
}
