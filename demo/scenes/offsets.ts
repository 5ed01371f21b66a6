import { unpackSurface } from 'apatch';
import type { SourceName } from '../../bench/models/sources.js';
import type { Context } from '../page/context.js';
import { milliseconds } from '../page/figures.js';
import { Errand, type Job } from '../page/job.js';
import type { Describe } from '../page/result.js';
import { colourChoice } from '../parts/colours.js';
import { LiveSurface } from '../parts/live-surface.js';
import { levelSlider, linesChoice } from '../parts/looks.js';
import { STONE } from '../stage/palette.js';
import type { OffsetRequest, OffsetResult } from '../workers/offsets.js';

const SOURCES: Record<SourceName, string> = {
  bspline: 'B-spline sheet',
  's-patch': 'S-patch',
  parametric: 'Parametric ring',
  implicit: 'x⁴ + y⁴ + z⁴ = 0.3',
};
const MAX_PATCHES = 6000;

const brief = (value: number): string => `${+value.toPrecision(2)}`;

export function mount(context: Context): void {
  const { stage, figures } = context;
  const [network, base] = [new LiveSurface(context), new LiveSurface(context)];
  let shown: OffsetRequest & OffsetResult;

  const refit = context.job('Refining', fit);
  const [refill, repaint] = [context.step(tessellate), context.step(show)];

  const known = context.section('Known surface');
  const source = known.choice({
    key: 'source',
    label: 'Surface',
    options: SOURCES,
    initial: 'bspline',
    onChange: refit,
  });
  const sides = known.slider({ key: 'sides', label: 'Sides', min: 3, max: 8, initial: 5, onChange: refit });
  const offset = known.slider({
    key: 'offset',
    label: 'Offset',
    min: -0.4,
    max: 0.4,
    step: 0.01,
    initial: 0.15,
    onChange: refit,
  });
  const goal = context.section('Tolerances');
  const angle = goal.slider({
    key: 'angle',
    label: 'Normal jump',
    min: 0.1,
    max: 5,
    step: 0.1,
    initial: 1,
    format: (x) => `${x}°`,
    onChange: refit,
  });
  const digits = goal.slider({
    key: 'digits',
    label: 'Distance',
    min: 2,
    max: 5,
    initial: 3,
    format: (x) => `10⁻${'⁰¹²³⁴⁵'[x]}`,
    onChange: refit,
  });
  goal.buttons({ Refine: refit });
  const spawn = (): Worker => new Worker(new URL('../workers/offsets.ts', import.meta.url), { type: 'module' });
  const errand = new Errand<OffsetRequest, OffsetResult>(spawn, context.signal);
  const display = context.section('Display');
  const level = levelSlider(display, 5, refill, 16);
  const paint = colourChoice(display, 'kinds', repaint, () => shown.levels);
  const lines = linesChoice(display, 'patches', repaint);

  async function fit(job: Job): Promise<Describe> {
    sides.row.hidden = source.value !== 's-patch';
    const request = {
      source: source.value,
      sides: sides.value,
      offset: offset.value,
      angle: angle.value,
      tolerance: 10 ** -digits.value,
      maxPatches: MAX_PATCHES,
    };
    const result = await errand.run(job, request);
    shown = { ...request, ...result };
    network.upload(unpackSurface(result.surface));
    if (result.base) base.upload(unpackSurface(result.base), 4);
    else base.clear();
    if (!result.converged) job.warn(result.message);
    figures.set({
      Patches: result.levels.length,
      Triangles: '',
      'Normal jump': `${brief(result.angle)}°`,
      Distance: brief(result.error ?? 0),
      Refine: milliseconds(result.time),
    });
    await tessellate();
    return () => ({ name: `${request.source}-patches`, up: 'z', mesh: (job) => network.whole(job, level.value) });
  }

  async function tessellate(): Promise<void> {
    figures.set({ Tessellate: await network.tessellate(level.value), Triangles: network.triangles });
    show();
  }

  function show(): void {
    const items = [{ ...paint(network), ...lines() }];
    const title = SOURCES[shown.source];
    if (!base.isReady) return stage.show({ title, detail: 'As cubic patches', items });
    const original = { mesh: base.mesh, colour: STONE };
    stage.show({ title, items: [original] }, { title: `Offset by ${shown.offset}`, detail: 'As cubic patches', items });
  }

  stage.frame({ bounds: { min: [-1, -1, -1], max: [1, 1, 1] }, radius: 1.45, up: 'z', pitch: 0.55 });
  refit();
}
