import type { SurfaceReport } from 'apatch';
import type { Context } from '../page/context.js';
import { count } from '../page/figures.js';
import { colourChoice } from '../parts/colours.js';
import { exporter } from '../parts/exporter.js';
import { LiveSurface } from '../parts/live-surface.js';
import { fitChoice, inputPanel, levelSlider, linesChoice, schemeChoice, subdivides } from '../parts/looks.js';
import { modelPicker } from '../parts/model-picker.js';
import { PlainMesh } from '../stage/drawable.js';

/** The report's counts that are not zero, with their names spelt out. */
function describe(report: SurfaceReport): string {
  const words = (name: string): string => name.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
  return Object.entries(report)
    .flatMap(([name, value]) => (typeof value === 'number' && value > 0 ? `${count(value)} ${words(name)}` : []))
    .join(' · ');
}

export async function mount(context: Context): Promise<void> {
  const { device, stage, figures } = context;
  const input = context.slot<PlainMesh>();
  const smooth = new LiveSurface(context);
  let name = '';

  const pick = modelPicker(context, 'duck', build, { isCage: (): boolean => subdivides(scheme.value) });
  const shape = context.section('Surface');
  const scheme = schemeChoice(shape, { key: 'scheme', label: 'Scheme', initial: 'a-patch', onChange: build });
  const fit = fitChoice(shape, build);
  const level = levelSlider(shape, 8, tessellate);
  const report = shape.note();
  const display = context.section('Display');
  const paint = colourChoice(context, display, 'shaded', show);
  const lines = linesChoice(display, 'none', show);
  const compare = display.toggle({ key: 'input', label: 'Show the input beside it', initial: true, onChange: show });
  exporter(context, async () => [`${name}-smooth`, await smooth.read()]);

  async function build(): Promise<void> {
    const picked = await pick();
    const { mesh, creaseAngle } = picked;
    fit.row.hidden = subdivides(scheme.value);
    const times = await smooth.build(mesh, { scheme: scheme.value, creaseAngle, fit: fit.value });
    const { surface } = smooth;
    name = picked.name;
    input.put(new PlainMesh(device, mesh));
    report.textContent = describe(surface.report);
    figures.set({ Patches: surface.report.faces, Triangles: '', ...times });
    stage.frame(picked.subject);
    await tessellate();
  }

  async function tessellate(): Promise<void> {
    if (!smooth.isReady) return;
    figures.set({ Tessellate: await smooth.tessellate(level.value), Triangles: smooth.triangles });
    show();
  }

  function show(): void {
    if (!smooth.isReady) return;
    const items = [{ ...paint(smooth), ...lines() }];
    const panel = { title: scheme.value, detail: `${count(smooth.triangles)} triangles`, items };
    stage.show(...(compare.value ? [inputPanel(input.current!)] : []), panel);
  }

  await build();
}
