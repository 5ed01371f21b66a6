import { ApatchError, largestNormalJump, type BuildOptions, type Surface } from 'apatch';
import type { Context } from '../page/context.js';
import type { Job } from '../page/job.js';
import { smoothed } from '../page/recipe.js';
import type { Describe } from '../page/result.js';
import { colourChoice } from '../parts/colours.js';
import { LiveSurface } from '../parts/live-surface.js';
import { inputPanel, levelSlider, linesChoice } from '../parts/looks.js';
import { modelPicker, type Picked } from '../parts/model-picker.js';
import { nameOf, schemeChoice, type Method } from '../parts/scheme-choice.js';
import { PlainMesh } from '../stage/drawable.js';

const LINE_UP = { first: 'a-patch', second: 'pn', third: 'gregory', fourth: 'none', fifth: 'none' } as const;

/** Measuring more faces would keep the page waiting. */
const MOST_MEASURED = 3000;

/** One scheme's attempt at a mesh. */
interface Entry {
  mesh: Picked['mesh'];
  options: BuildOptions & { scheme: Method };
  live: LiveSurface;
  verdict?: string;
  /** One scheme may refuse a mesh that the others take. */
  refusal?: string;
}

function verdictOn(surface: Surface): string | undefined {
  if (surface.report.faces > MOST_MEASURED) return undefined;
  const degrees = +largestNormalJump(surface).degrees.toFixed(1);
  return degrees > 0 ? `edges bend up to ${degrees}°` : 'no edges show';
}

export function mount(context: Context): void {
  const { stage, figures } = context;
  let input: PlainMesh;
  let entries: Entry[] = [];
  const rebuild = context.job('Smoothing', build);
  const [refill, repaint] = [context.step(tessellate), context.step(show)];

  const pick = modelPicker(context, 'torus', rebuild);
  const controls = context.section('Methods');
  const places = Object.entries(LINE_UP).map(([key, initial], i) => {
    const field = { key, label: key[0].toUpperCase() + key.slice(1), initial, onChange: rebuild };
    const scheme = schemeChoice(controls, field, i > 0 ? { none: 'None' } : undefined);
    return { scheme, live: new LiveSurface(context), entry: undefined as Entry | undefined };
  });
  const level = levelSlider(controls, 12, refill);
  const display = context.section('Display');
  const paint = colourChoice(display, 'isophotes', repaint);
  const lines = linesChoice(display, 'none', repaint);

  const accepted = (): Entry[] => entries.filter(({ refusal }) => !refusal);

  async function attempt(job: Job, entry: Entry): Promise<Entry> {
    try {
      await entry.live.build(job, entry.mesh, entry.options);
      return { ...entry, verdict: verdictOn(entry.live.surface) };
    } catch (error) {
      if (!(error instanceof ApatchError)) throw error;
      entry.live.clear();
      return { ...entry, refusal: error.message };
    }
  }

  async function build(job: Job): Promise<Describe> {
    const picked = await pick(job);
    const { mesh } = picked;
    entries = [];
    for (const place of places) {
      const { scheme, live, entry } = place;
      if (scheme.value === 'none') continue;
      const options = { scheme: scheme.value, ...picked.options };
      const isBuilt = entry?.mesh === mesh && JSON.stringify(entry.options) === JSON.stringify(options);
      entries.push((place.entry = isBuilt ? entry : await attempt(job, { mesh, options, live })));
    }
    if (accepted().length === 0) throw new Error(entries[0].refusal);
    for (const { options, refusal } of entries) if (refusal) job.warn(`${options.scheme}: ${refusal}`);
    input = new PlainMesh(mesh);
    stage.frame(picked.subject);
    await tessellate();
    return () =>
      accepted().map(({ options }) => ({
        ...smoothed(`${picked.name}-${options.scheme}`, picked, { build: options, sampling: { level: level.value } }),
        label: `${nameOf(options.scheme)} (${options.scheme})`,
      }));
  }

  async function tessellate(): Promise<void> {
    for (const { live } of accepted()) await live.tessellate(level.value);
    show();
  }

  function show(): void {
    const group = accepted().map(({ live }) => live);
    figures.set({
      Patches: group[0].surface.report.faces,
      Triangles: group.reduce((sum, live) => sum + live.triangles, 0),
    });
    stage.show(
      inputPanel(input),
      ...entries.map(({ options: { scheme }, live, verdict, refusal }) => ({
        title: nameOf(scheme),
        detail: refusal ? `${scheme} cannot take this mesh` : [scheme, verdict].filter(Boolean).join(' · '),
        items: refusal ? [] : [{ ...paint(live, group), ...lines() }],
      })),
    );
  }

  rebuild();
}
