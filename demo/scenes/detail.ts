import type { Camera as GpuCamera, GpuTessellateOptions } from 'apatch/webgpu';
import type { Context } from '../page/context.js';
import { count, timedOn } from '../page/figures.js';
import type { Job } from '../page/job.js';
import type { Describe } from '../page/result.js';
import { smoothed } from '../page/recipe.js';
import { LiveSurface } from '../parts/live-surface.js';
import { modelPicker } from '../parts/model-picker.js';
import { Camera } from '../stage/camera.js';
import { PlainMesh } from '../stage/drawable.js';
import { STONE } from '../stage/palette.js';

const MODES = { camera: 'Pixels on the screen', tolerance: 'Distance in the model' };
const MAX_LEVEL = 64;

export function mount(context: Context): void {
  const { device, stage, figures } = context;
  const input = context.slot<PlainMesh>();
  const smooth = new LiveSurface(context);
  const overview = new Camera();
  const rebuild = context.job('Building', build);
  const repaint = context.step(show);
  /** The view that the levels are chosen for. */
  let seen: { viewProjection: number[]; width: number; height: number } | undefined;
  /** The options of the last tessellation, as text. */
  let inBuffers = '';

  const pick = modelPicker(context, 'knot', rebuild);
  const controls = context.section('Detail');
  const mode = controls.choice({
    key: 'mode',
    label: 'Error in',
    options: MODES,
    initial: 'camera',
    onChange: repaint,
  });
  const pixels = controls.slider({
    key: 'pixels',
    label: 'Error',
    min: 0.1,
    max: 4,
    step: 0.1,
    initial: 0.5,
    format: (x) => `${x} px`,
    onChange: repaint,
  });
  const percent = controls.slider({
    key: 'percent',
    label: 'Error',
    min: 0.01,
    max: 0.5,
    step: 0.01,
    initial: 0.05,
    format: (x) => `${x}%`,
    onChange: repaint,
  });
  const budget = controls.slider({
    key: 'budget',
    label: 'Budget',
    min: 1,
    max: 10,
    initial: 8,
    format: (x) => `${2 ** x} k`,
    onChange: repaint,
  });
  const cull = controls.toggle({ key: 'cull', label: 'Drop faces out of view', initial: true, onChange: repaint });
  const freeze = controls.toggle({
    key: 'freeze',
    label: 'Freeze the levels, and look around',
    initial: false,
    transient: true,
    onChange: repaint,
  });
  const status = Object.assign(controls.note(), { role: 'status' });
  const display = context.section('Display');
  const lines = display.toggle({ key: 'triangles', label: 'Show the triangles', initial: true, onChange: repaint });
  const whole = display.toggle({
    key: 'whole',
    label: 'Show the whole model beside it',
    initial: true,
    onChange: repaint,
  });

  async function build(job: Job): Promise<Describe> {
    const picked = await pick(job);
    const { Build } = await smooth.build(job, picked.mesh, picked.options);
    inBuffers = '';
    seen = undefined;
    input.put(new PlainMesh(device, picked.mesh));
    figures.set({ Patches: smooth.surface.report.faces, Triangles: '', Build });
    overview.frame(picked.subject);
    stage.frame({ ...picked.subject, zoom: 3.2, target: [0.3, 0.25, 0] });
    show();
    return () => ({
      ...smoothed(`${picked.name}-adaptive`, picked, {
        build: picked.options,
        sampling: { tolerance: tolerance(), maxLevel: MAX_LEVEL },
      }),
      remark:
        mode.value === 'camera' ? `It is the whole model, within ${percent.value}% of its size from every side.` : '',
    });
  }

  const tolerance = (): number => (2 * stage.camera.radius * percent.value) / 100;

  function show(): void {
    const byCamera = mode.value === 'camera';
    for (const { row } of [pixels, budget, cull, freeze]) row.hidden = !byCamera;
    percent.row.hidden = byCamera;
    const item = { mesh: smooth.mesh, triangleLines: lines.value };
    const ghost = { mesh: input.current!, glass: true, colour: STONE };
    const beside = { title: 'The same buffers', detail: 'From further off', camera: overview, items: [item, ghost] };
    stage.show({ title: 'Your view', items: [item] }, ...(whole.value ? [beside] : []));
  }

  function options(): GpuTessellateOptions & { camera?: GpuCamera } {
    if (mode.value === 'tolerance') return { tolerance: tolerance(), maxLevel: MAX_LEVEL };
    if (!freeze.value || !seen) {
      const [width, height] = [stage.rectangles[0].width, stage.rectangles[0].height].map((side) => Math.max(1, side));
      seen = { viewProjection: [...stage.camera.viewProjection(width / height)], width, height };
    }
    const maxTriangles = Math.max(1000 * 2 ** budget.value, smooth.surface.report.faces);
    return { camera: { ...seen, pixelError: pixels.value, cull: cull.value, maxTriangles } };
  }

  stage.beforeDraw = async () => {
    if (!smooth.isReady) return;
    overview.pose = [...stage.camera.pose.slice(0, 2), 1, 0, 0, 0];
    const [{ mesh }, wanted] = [smooth, options()];
    if (JSON.stringify(wanted) === inBuffers) return;
    // The first run compiles shaders, which would swamp the time.
    if (!inBuffers) mesh.tessellate(wanted);
    inBuffers = JSON.stringify(wanted);
    const Tessellate = await timedOn(device, () => mesh === smooth.mesh && mesh.tessellate(wanted));
    // Only the figures need this; the draw takes its count from the GPU. It fails if the mesh is replaced meanwhile.
    const result = await mesh.readStatus().catch(() => undefined);
    if (!result || context.signal.aborted) return;
    figures.set({ Triangles: result.indexCount / 3, Tessellate });
    const lowered = `The view needs more than ${count(wanted.camera?.maxTriangles ?? 0)} triangles, so levels are lowered to ${Math.round(100 * result.levelScale)}%.`;
    status.textContent = result.lowered ? lowered : '';
  };
  rebuild();
}
