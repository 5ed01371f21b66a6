import { tessellate } from 'apatch';
import { motions } from '../models/motions.js';
import { pointsOf, type Point } from '../../bench/models/shapes.js';
import type { Context } from '../page/context.js';
import { act } from '../page/controls.js';
import { count, milliseconds, timed } from '../page/figures.js';
import { colourChoice } from '../parts/colours.js';
import type { Job } from '../page/job.js';
import type { Describe } from '../page/result.js';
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

export function mount(context: Context): void {
  const { device, stage, figures } = context;
  const input = context.slot<PlainMesh>();
  const smooth = new LiveSurface(context);
  let model: { pose: ReturnType<typeof poser> };
  /** The clock at the last frame of a run. */
  let lastFrame: number | undefined;
  let cycle = 0;
  const rebuild = context.job('Building', build);
  const resettle = context.step(settle);

  const pick = modelPicker(context, 'duck', rebuild);
  const controls = context.section('Motion');
  const motion = controls.choice({
    key: 'motion',
    label: 'Motion',
    options: MOTIONS,
    initial: 'sway',
    onChange: resettle,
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
  const level = levelSlider(display, 6, resettle);
  const paint = colourChoice(context, display, 'shaded', resettle);
  const lines = linesChoice(display, 'none', resettle);
  cycle = time.value;

  async function build(job: Job): Promise<Describe> {
    const picked = await pick(job);
    // Without given normals, the estimated ones follow the pose.
    const { positions, indices } = picked.mesh;
    await smooth.build(job, picked.mesh, { ...picked.options, ignoreNormals: true });
    input.put(new PlainMesh(device, { positions, indices }));
    model = { pose: poser(picked) };
    stage.frame({ ...picked.subject, radius: 1.15 * picked.subject.radius! });
    await settle();
    return () => ({
      name: `${picked.name}-posed`,
      input: picked,
      mesh: () => tessellate(smooth.surface, { level: level.value }),
    });
  }

  function pose(): void {
    const positions = model.pose(motion.value, cycle);
    input.current!.move(positions);
    figures.set({ Update: timed(() => smooth.surface.update({ positions }))[1] });
  }

  /** The pose at the present time, shown in full. */
  async function settle(): Promise<void> {
    figures.set({ Patches: smooth.surface.report.faces, Triangles: '' });
    pose();
    figures.set({ Tessellate: await smooth.tessellate(level.value), Triangles: smooth.triangles });
    lastFrame = undefined;
    stage.isPlaying = play.value;
    const items = [{ ...paint(smooth), ...lines() }];
    stage.show(inputPanel(input.current!), { title: 'a-patch', detail: `${count(smooth.triangles)} triangles`, items });
  }

  function pauseOrPlay(): void {
    time.value = cycle;
    cycle = time.value;
    resettle();
  }

  function scrub(): void {
    play.value = false;
    cycle = time.value;
    resettle();
  }

  // Whoever takes hold of the slider must not have it pulled from under them.
  time.row.addEventListener('pointerdown', () => {
    stage.isPlaying = false;
    act(scrub);
  });

  stage.beforeDraw = () => {
    if (!stage.isPlaying || !context.hasResult) return;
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
  rebuild();
}
