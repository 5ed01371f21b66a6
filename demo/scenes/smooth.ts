import { buildSurface, schemeNames, type SchemeName, type Surface, type SurfaceReport } from 'apatch';
import type { GpuMesh } from 'apatch/webgpu';
import type { Context } from '../page/context.js';
import { count, timed, timedOn } from '../page/figures.js';
import { exporter } from '../parts/exporter.js';
import { categoryColours, inputPanel, levelSlider, linesChoice } from '../parts/looks.js';
import { modelPicker } from '../parts/model-picker.js';
import { PlainMesh } from '../stage/drawable.js';

const COLOURS = { shaded: 'Shaded', kinds: 'Patch kinds', isophotes: 'Isophotes' };

/** The report's counts that are not zero, with their names spelt out. */
function describe(report: SurfaceReport): string {
  const words = (name: string): string => name.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
  return Object.entries(report)
    .flatMap(([name, value]) => (typeof value === 'number' && value > 0 ? `${count(value)} ${words(name)}` : []))
    .join(' · ');
}

export async function mount(context: Context): Promise<void> {
  const { device, tessellator, stage, figures } = context;
  const [input, smooth, colours] = [context.slot<PlainMesh>(), context.slot<GpuMesh>(), context.slot<GPUBuffer>()];
  let built: { name: string; surface: Surface; level: number } | undefined;

  const pick = modelPicker(context, 'knot', build);
  const shape = context.section('Surface');
  const options = Object.fromEntries(schemeNames.map((name) => [name, name])) as Record<SchemeName, string>;
  const scheme = shape.choice({ key: 'scheme', label: 'Scheme', options, initial: 'a-patch', onChange: build });
  const level = levelSlider(shape, 8, tessellate);
  const report = shape.note();
  const display = context.section('Display');
  const colour = display.choice({
    key: 'colour',
    label: 'Colour',
    options: COLOURS,
    initial: 'shaded',
    onChange: show,
  });
  const legend = display.legend();
  const lines = linesChoice(display, 'none', show);
  const compare = display.toggle({ key: 'input', label: 'Show the input beside it', initial: true, onChange: show });
  exporter(context, async () => built && [`${built.name}-smooth`, await smooth.current!.read()]);

  async function build(): Promise<void> {
    const { name, mesh, creaseAngle, subject } = await pick();
    const [surface, buildTime] = timed(() => buildSurface(mesh, { scheme: scheme.value, creaseAngle }));
    const [gpuMesh, uploadTime] = timed(() => tessellator.upload(surface));
    smooth.put(gpuMesh).tessellate({ level: 1 });
    input.put(new PlainMesh(device, mesh));
    built = { name, surface, level: 1 };
    report.textContent = describe(surface.report);
    figures.set({ Patches: surface.report.faces, Triangles: '', Build: buildTime, Upload: uploadTime });
    stage.frame(subject);
    await tessellate();
  }

  async function tessellate(): Promise<void> {
    const [mesh, state] = [smooth.current, built];
    if (!mesh || !state) return;
    stage.hold();
    try {
      const Tessellate = await timedOn(device, () => {
        mesh.tessellate({ level: level.value });
        state.level = level.value;
      });
      figures.set({ Tessellate });
    } finally {
      // A level that the device refuses leaves the last one in view.
      show();
    }
  }

  function show(): void {
    const mesh = smooth.current;
    if (!mesh || !built) return;
    const { surface, level } = built;
    const [faceColours, swatches = []] =
      colour.value === 'kinds' ? categoryColours(device, surface.faceKinds, surface.kindNames) : [];
    legend(swatches);
    figures.set({ Triangles: mesh.indexCount / 3 });
    const item = { mesh, level, faceColours: colours.put(faceColours), isophotes: colour.value === 'isophotes' };
    const panel = {
      title: scheme.value,
      detail: `${count(mesh.indexCount / 3)} triangles`,
      items: [{ ...item, ...lines() }],
    };
    stage.show(...(compare.value ? [inputPanel(input.current!)] : []), panel);
  }

  await build();
}
