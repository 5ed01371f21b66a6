import { ApatchError, type SchemeName } from 'apatch';
import type { Context } from '../page/context.js';
import { colourChoice } from '../parts/colours.js';
import type { Job } from '../page/job.js';
import type { Describe } from '../page/result.js';
import { smoothed } from '../page/recipe.js';
import { LiveSurface } from '../parts/live-surface.js';
import { levelSlider, linesChoice, schemeChoice } from '../parts/looks.js';
import { modelPicker } from '../parts/model-picker.js';

const LINE_UP: Record<string, SchemeName> = { first: 'a-patch', second: 'pn', third: 'gregory', fourth: 'cubic' };

export function mount(context: Context): void {
  const { stage, figures } = context;
  const rebuild = context.job('Building', build);
  const [refill, repaint] = [context.step(tessellate), context.step(show)];

  const pick = modelPicker(context, 'torus', rebuildAll);
  const controls = context.section('Schemes');
  const entries = Object.entries(LINE_UP).map(([key, initial]) => {
    const label = key[0].toUpperCase() + key.slice(1);
    const scheme = schemeChoice(controls, { key, label, initial, onChange: rebuild });
    return { scheme, live: new LiveSurface(context), built: '', buildTime: '', time: '', refusal: '' };
  });
  const level = levelSlider(controls, 12, refill);
  const display = context.section('Display');
  const paint = colourChoice(display, 'isophotes', repaint);
  const lines = linesChoice(display, 'none', repaint);

  function rebuildAll(): void {
    for (const entry of entries) entry.built = '';
    rebuild();
  }

  async function build(job: Job): Promise<Describe> {
    const picked = await pick(job);
    stage.hold();
    stage.frame(picked.subject);
    for (const entry of entries.filter(({ built, scheme }) => built !== scheme.value)) {
      const options = { scheme: (entry.built = entry.scheme.value), ...picked.options };
      try {
        entry.buildTime = (await entry.live.build(job, picked.mesh, options)).Build;
        entry.refusal = '';
      } catch (error) {
        if (!(error instanceof ApatchError)) throw error;
        // One scheme may refuse a mesh that the others take.
        entry.live.clear();
        entry.refusal = error.message;
      }
    }
    await tessellate();
    return () =>
      entries
        .filter(({ refusal }) => !refusal)
        .map(({ scheme }) =>
          smoothed(`${picked.name}-${scheme.value}`, picked, {
            build: { scheme: scheme.value, ...picked.options },
            sampling: { level: level.value },
          }),
        );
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

  rebuild();
}
