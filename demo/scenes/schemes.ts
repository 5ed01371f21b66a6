import { ApatchError, type SchemeName } from 'apatch';
import type { Context } from '../page/context.js';
import { colourChoice } from '../parts/colours.js';
import { exporter } from '../parts/exporter.js';
import { LiveSurface } from '../parts/live-surface.js';
import { levelSlider, linesChoice, schemeChoice } from '../parts/looks.js';
import { modelPicker } from '../parts/model-picker.js';

const LINE_UP: Record<string, SchemeName> = { first: 'a-patch', second: 'pn', third: 'gregory', fourth: 'cubic' };

export async function mount(context: Context): Promise<void> {
  const { stage, figures } = context;
  let name = '';

  const pick = modelPicker(context, 'torus', rebuildAll);
  const controls = context.section('Schemes');
  const entries = Object.entries(LINE_UP).map(([key, initial]) => {
    const label = key[0].toUpperCase() + key.slice(1);
    const scheme = schemeChoice(controls, { key, label, initial, onChange: build });
    return { scheme, live: new LiveSurface(context), built: '', buildTime: '', time: '', refusal: '' };
  });
  const level = levelSlider(controls, 12, tessellate);
  const display = context.section('Display');
  const paint = colourChoice(context, display, 'isophotes', show);
  const lines = linesChoice(display, 'none', show);
  exporter(context, async () => [`${name}-${entries[0].built}`, await entries[0].live.read()], 'Export the first');

  async function rebuildAll(): Promise<void> {
    for (const entry of entries) entry.built = '';
    await build();
  }

  async function build(): Promise<void> {
    const picked = await pick();
    name = picked.name;
    stage.hold();
    stage.frame(picked.subject);
    for (const entry of entries.filter(({ built, scheme }) => built !== scheme.value)) {
      const options = { scheme: (entry.built = entry.scheme.value), creaseAngle: picked.creaseAngle };
      try {
        entry.buildTime = (await entry.live.build(picked.mesh, options)).Build;
        entry.refusal = '';
      } catch (error) {
        if (!(error instanceof ApatchError)) throw error;
        // One scheme may refuse a mesh that the others take.
        entry.live.clear();
        entry.refusal = error.message;
      }
    }
    await tessellate();
  }

  async function tessellate(): Promise<void> {
    for (const entry of entries) if (entry.live.isReady) entry.time = await entry.live.tessellate(level.value);
    show();
  }

  function show(): void {
    const ready = entries.map(({ live }) => live).filter((live) => live.isReady);
    figures.set({
      Patches: ready[0]?.surface.report.faces ?? 0,
      Triangles: ready.reduce((sum, live) => sum + live.triangles, 0),
    });
    stage.show(
      ...entries.map(({ built, live, buildTime, time, refusal }) => ({
        title: built,
        detail: refusal || `Build ${buildTime} · GPU ${time}`,
        items: refusal ? [] : [{ ...paint(live, ready), ...lines() }],
      })),
    );
  }

  await build();
}
