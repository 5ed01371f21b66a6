import type { SurfaceReport } from 'apatch';
import type { Context } from '../page/context.js';
import { count } from '../page/figures.js';
import { colourChoice } from '../parts/colours.js';
import type { Job } from '../page/job.js';
import type { Describe } from '../page/result.js';
import { smoothed } from '../page/recipe.js';
import { LiveSurface } from '../parts/live-surface.js';
import { fitChoice, inputPanel, levelSlider, linesChoice, schemeChoice, subdivides } from '../parts/looks.js';
import { modelPicker } from '../parts/model-picker.js';
import { Player } from '../parts/player.js';
import { PlainMesh } from '../stage/drawable.js';

/** The report's counts that are not zero, with their names spelt out. */
function describe(report: SurfaceReport): string {
  const words = (name: string): string => name.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
  return Object.entries(report)
    .flatMap(([name, value]) => (typeof value === 'number' && value > 0 ? `${count(value)} ${words(name)}` : []))
    .join(' · ');
}

export function mount(context: Context): void {
  const { stage, figures } = context;
  let input: PlainMesh;
  const smooth = new LiveSurface(context);
  const rebuild = context.job('Building', build);
  const [refill, repaint] = [context.step(tessellate), context.step(show)];

  const pick = modelPicker(context, 'duck', rebuild, { isCage: (): boolean => subdivides(scheme.value) });
  const shape = context.section('Surface');
  const scheme = schemeChoice(shape, { key: 'scheme', label: 'Scheme', initial: 'a-patch', onChange: rebuild });
  const fit = fitChoice(shape, rebuild);
  const level = levelSlider(shape, 8, refill);
  const report = shape.note();
  const player = new Player(context);
  const display = context.section('Display');
  const paint = colourChoice(display, 'shaded', repaint);
  const lines = linesChoice(display, 'none', repaint);
  const compare = display.toggle({ key: 'input', label: 'Show the input beside it', initial: true, onChange: repaint });

  async function build(job: Job): Promise<Describe> {
    const picked = await pick(job);
    const { mesh } = picked;
    const subject = await player.load(job, picked);
    fit.row.hidden = subdivides(scheme.value);
    const options = { scheme: scheme.value, fit: fit.value, ...picked.options };
    const times = await smooth.build(job, mesh, options);
    const { surface } = smooth;
    input = new PlainMesh(mesh);
    report.textContent = describe(surface.report);
    figures.set({ Patches: surface.report.faces, Triangles: '', ...times });
    stage.frame(subject);
    player.drive(smooth, input, picked);
    await tessellate();
    return () => smoothed(`${picked.name}-smooth`, picked, { build: options, sampling: { level: level.value } });
  }

  async function tessellate(): Promise<void> {
    figures.set({ Tessellate: await smooth.tessellate(level.value), Triangles: smooth.triangles });
    show();
  }

  function show(): void {
    const items = [{ ...paint(smooth), ...lines() }];
    const panel = { title: scheme.value, detail: `${count(smooth.triangles)} triangles`, items };
    stage.show(...(compare.value ? [inputPanel(input)] : []), panel);
  }

  rebuild();
}
