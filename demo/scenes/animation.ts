import { motions } from '../models/motions.js';
import { pointsOf, type Point } from '../../bench/models/shapes.js';
import type { Context } from '../page/context.js';
import { act } from '../page/controls.js';
import { count, milliseconds, timed } from '../page/figures.js';
import { colourChoice } from '../parts/colours.js';
import { exporter } from '../parts/exporter.js';
import { LiveSurface } from '../parts/live-surface.js';
import { inputPanel, levelSlider, linesChoice } from '../parts/looks.js';
import { modelPicker, type Picked } from '../parts/model-picker.js';
import { PlainMesh } from '../stage/drawable.js';

const MOTIONS: Record<keyof typeof motions, string> = { sway: 'Sway', twist: 'Twist', swelling: 'Travelling swelling' };
const CYCLE_MILLISECONDS = 4000;

/** Returns the function that gives a model's positions under a motion. */
function poser({ mesh, subject }: Picked): (motion: keyof typeof motions, time: number) => number[] {
  const { bounds, radius = 1, up } = subject;
  const axes = up === 'z' ? [0, 2, 1] : [0, 1, 2];
  const rest = pointsOf(mesh);
  const local = rest.map(
    (point) => axes.map((k) => (point[k] - (bounds.min[k] + bounds.max[k]) / 2) / radius) as Point,
  );
  return (motion, time) =>
    local.flatMap((point, v) => {
      const moved = motions[motion](point, 2 * Math.PI * time);
      return axes.map((k, axis) => rest[v][axis] + radius * (moved[k] - point[k]));
    });
}

export async function mount(context: Context): Promise<void> {
  const { device, stage, figures } = context;
  const input = context.slot<PlainMesh>();
  const smooth = new LiveSurface(context);
  let model: { name: string; pose: ReturnType<typeof poser> };
  /** The clock at the last frame of a run. */
  let lastFrame: number | undefined;
  let cycle = 0;

  const pick = modelPicker(context, 'duck', build);
  const controls = context.section('Motion');
  const motion = controls.choice({
    key: 'motion',
    label: 'Motion',
    options: MOTIONS,
    initial: 'sway',
    onChange: settle,
  });
  const initial = !matchMedia('(prefers-reduced-motion)').matches;
  const play = controls.toggle({ key: 'play', label: 'Play', initial, onChange: pauseOrPlay });
  const format = (share: number): string => `${Math.round(100 * share)}%`;
  const time = controls.slider({
    key: 'time',
    label: 'Time',
    min: 0,
    max: 1,
    step: 0.01,
    initial: 0,
    format,
    onChange: scrub,
  });
  const display = context.section('Display');
  const level = levelSlider(display, 6, settle);
  const paint = colourChoice(context, display, 'shaded', settle);
  const lines = linesChoice(display, 'none', settle);
  exporter(context, async () => [`${model?.name}-posed`, await smooth.read()]);
  cycle = time.value;

  async function build(): Promise<void> {
    const picked = await pick();
    // Without given normals, the estimated ones follow the pose.
    const { positions, indices } = picked.mesh;
    await smooth.build({ positions, indices }, { creaseAngle: picked.creaseAngle });
    input.put(new PlainMesh(device, { positions, indices }));
    model = { name: picked.name, pose: poser(picked) };
    stage.frame({ ...picked.subject, radius: 1.15 * picked.subject.radius! });
    await settle();
  }

  function pose(): void {
    const positions = model.pose(motion.value, cycle);
    input.current!.move(positions);
    figures.set({ Update: timed(() => smooth.surface.update({ positions }))[1] });
  }

  /** The pose at the present time, shown in full. */
  async function settle(): Promise<void> {
    if (!smooth.isReady) return;
    figures.set({ Patches: smooth.surface.report.faces, Triangles: '' });
    pose();
    figures.set({ Tessellate: await smooth.tessellate(level.value), Triangles: smooth.triangles });
    lastFrame = undefined;
    stage.isPlaying = play.value;
    const items = [{ ...paint(smooth), ...lines() }];
    stage.show(inputPanel(input.current!), { title: 'a-patch', detail: `${count(smooth.triangles)} triangles`, items });
  }

  function pauseOrPlay(): Promise<void> {
    time.value = cycle;
    cycle = time.value;
    return settle();
  }

  function scrub(): Promise<void> {
    play.value = false;
    cycle = time.value;
    return settle();
  }

  // Whoever takes hold of the slider must not have it pulled from under them.
  time.row.addEventListener('pointerdown', () => {
    stage.isPlaying = false;
    act(scrub);
  });

  stage.beforeDraw = () => {
    if (!stage.isPlaying) return;
    const now = performance.now();
    if (lastFrame !== undefined) {
      cycle = (cycle + (now - lastFrame) / CYCLE_MILLISECONDS) % 1;
      time.show(cycle);
      pose();
      smooth.refill();
      figures.set({ Frame: milliseconds(now - lastFrame) });
    }
    lastFrame = now;
  };
  await build();
}
