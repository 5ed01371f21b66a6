import type { Camera as GpuCamera, GpuTessellateOptions } from 'apatch/webgpu';
import type { Context } from '../page/context.js';
import { count, timedOn } from '../page/figures.js';
import { exporter } from '../parts/exporter.js';
import { LiveSurface } from '../parts/live-surface.js';
import { modelPicker } from '../parts/model-picker.js';
import { Camera } from '../stage/camera.js';
import { PlainMesh } from '../stage/drawable.js';
import { STONE } from '../stage/palette.js';

const MODES = { camera: 'Pixels on the screen', tolerance: 'Distance in the model' };
const MAX_LEVEL = 64;

export async function mount(context: Context): Promise<void> {
  const { device, stage, figures } = context;
  const input = context.slot<PlainMesh>();
  const smooth = new LiveSurface(context);
  const overview = new Camera();
  let name = '';
  /** The view that the levels are chosen for. */
  let seen: { viewProjection: number[]; width: number; height: number } | undefined;
  /** The options of the last tessellation, as text. */
  let inBuffers = '';

  const pick = modelPicker(context, 'knot', build);
  const controls = context.section('Detail');
  const mode = controls.choice({ key: 'mode', label: 'Error in', options: MODES, initial: 'camera', onChange: show });
  const pixels = controls.slider({
    key: 'pixels',
    label: 'Error',
    min: 0.1,
    max: 4,
    step: 0.1,
    initial: 0.5,
    format: (x) => `${x} px`,
    onChange: show,
  });
  const percent = controls.slider({
    key: 'percent',
    label: 'Error',
    min: 0.01,
    max: 0.5,
    step: 0.01,
    initial: 0.05,
    format: (x) => `${x}%`,
    onChange: show,
  });
  const budget = controls.slider({
    key: 'budget',
    label: 'Budget',
    min: 1,
    max: 10,
    initial: 8,
    format: (x) => `${2 ** x} k`,
    onChange: show,
  });
  const cull = controls.toggle({ key: 'cull', label: 'Drop faces out of view', initial: true, onChange: show });
  const freeze = controls.toggle({
    key: 'freeze',
    label: 'Freeze the levels, and look around',
    initial: false,
    transient: true,
    onChange: show,
  });
  const status = Object.assign(controls.note(), { role: 'status' });
  const display = context.section('Display');
  const lines = display.toggle({ key: 'triangles', label: 'Show the triangles', initial: true, onChange: show });
  const whole = display.toggle({
    key: 'whole',
    label: 'Show the whole model beside it',
    initial: true,
    onChange: show,
  });
  exporter(context, async () => [`${name}-adaptive`, await smooth.read()]);

  async function build(): Promise<void> {
    const picked = await pick();
    const { Build } = await smooth.build(picked.mesh, { creaseAngle: picked.creaseAngle });
    name = picked.name;
    inBuffers = '';
    seen = undefined;
    input.put(new PlainMesh(device, picked.mesh));
    figures.set({ Patches: smooth.surface.report.faces, Triangles: '', Build });
    overview.frame(picked.subject);
    stage.frame({ ...picked.subject, zoom: 3.2, target: [0.3, 0.25, 0] });
    show();
  }

  function show(): void {
    if (!smooth.isReady) return;
    const byCamera = mode.value === 'camera';
    for (const { row } of [pixels, budget, cull, freeze]) row.hidden = !byCamera;
    percent.row.hidden = byCamera;
    const item = { mesh: smooth.mesh, triangleLines: lines.value };
    const ghost = { mesh: input.current!, glass: true, colour: STONE };
    const beside = { title: 'The same buffers', detail: 'From further off', camera: overview, items: [item, ghost] };
    stage.show({ title: 'Your view', items: [item] }, ...(whole.value ? [beside] : []));
  }

  function options(): GpuTessellateOptions & { camera?: GpuCamera } {
    if (mode.value === 'tolerance')
      return { tolerance: (2 * stage.camera.radius * percent.value) / 100, maxLevel: MAX_LEVEL };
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
  await build();
}
