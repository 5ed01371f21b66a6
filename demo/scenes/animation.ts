import { tessellate } from 'apatch';
import { pointsOf, type Point } from '../../bench/models/shapes.js';
import { motions } from '../models/motions.js';
import type { Context } from '../page/context.js';
import { count, timed } from '../page/figures.js';
import type { Job } from '../page/job.js';
import { codeOf, literal, smoothed } from '../page/recipe.js';
import type { Describe } from '../page/result.js';
import { colourChoice } from '../parts/colours.js';
import { LiveSurface } from '../parts/live-surface.js';
import { inputPanel, levelSlider, linesChoice } from '../parts/looks.js';
import { modelPicker, type Picked } from '../parts/model-picker.js';
import { Timeline } from '../parts/player.js';
import { PlainMesh } from '../stage/drawable.js';

const MOTIONS: Record<keyof typeof motions, string> = { sway: 'Sway', twist: 'Twist', swelling: 'Travelling swelling' };
const CYCLE_SECONDS = 4;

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
  const { stage, figures } = context;
  const smooth = new LiveSurface(context);
  let input: PlainMesh;
  const rebuild = context.job('Building', build);
  const [refill, repaint] = [context.step(refine), context.step(show)];

  const pick = modelPicker(context, 'duck', rebuild);
  const controls = context.section('Motion');
  const onChange = (): void => timeline.refresh();
  const motion = controls.choice({ key: 'motion', label: 'Motion', options: MOTIONS, initial: 'sway', onChange });
  const timeline = new Timeline(context, controls);
  const display = context.section('Display');
  const level = levelSlider(display, 6, refill);
  const paint = colourChoice(display, 'shaded', repaint);
  const lines = linesChoice(display, 'none', repaint);

  async function build(job: Job): Promise<Describe> {
    const picked = await pick(job);
    // Given normals would stay as they are, and estimated ones follow the pose.
    const options = { ...picked.options, ignoreNormals: true };
    await smooth.build(job, picked.mesh, options);
    input = new PlainMesh(picked.mesh);
    const pose = poser(picked);
    figures.set({ Patches: smooth.surface.report.faces, Triangles: '' });
    stage.frame({ ...picked.subject, radius: 1.15 * picked.subject.radius! });
    timeline.start({
      seconds: CYCLE_SECONDS,
      show(share) {
        const positions = pose(motion.value, share);
        input.move(positions);
        figures.set({ Update: timed(() => smooth.surface.update({ positions }))[1] });
        smooth.refill();
      },
    });
    await refine();
    return () => {
      const sampling = { level: level.value };
      const code = codeOf(
        picked,
        { apatch: 'buildSurface, tessellate' },
        `const surface = buildSurface(mesh, ${literal(options)});`,
        '',
        '// In each frame, with a motion of your own. This one stretches the model along y.',
        'surface.update({ positions: mesh.positions.map((x, i) => (i % 3 === 1 ? 1.1 * x : x)) });',
        `const { positions, normals, indices } = tessellate(surface, ${literal(sampling)});`,
      );
      const mesh = (): ReturnType<typeof tessellate> => tessellate(smooth.surface, sampling);
      return [
        { name: `${picked.name}-posed`, label: 'The pose in view', input: picked, mesh, code },
        { ...smoothed(`${picked.name}-smooth`, picked, { build: options, sampling }), label: 'The model at rest' },
      ];
    };
  }

  async function refine(): Promise<void> {
    figures.set({ Tessellate: await smooth.tessellate(level.value), Triangles: smooth.triangles });
    show();
  }

  function show(): void {
    const items = [{ ...paint(smooth), ...lines() }];
    stage.show(inputPanel(input), { title: 'Smooth', detail: `${count(smooth.triangles)} triangles`, items });
  }

  rebuild();
}
