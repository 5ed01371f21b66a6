import { unpackSurface } from 'apatch';
import type { SourceName } from '../../bench/models/sources.js';
import type { Context } from '../page/context.js';
import { milliseconds } from '../page/figures.js';
import { showWarning } from '../page/notice.js';
import { colourChoice } from '../parts/colours.js';
import { exporter } from '../parts/exporter.js';
import { LiveSurface } from '../parts/live-surface.js';
import { levelSlider, linesChoice } from '../parts/looks.js';
import { STONE } from '../stage/palette.js';
import { Errand } from '../workers/errand.js';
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

  const known = context.section('Known surface');
  const source = known.choice({ key: 'source', label: 'Surface', options: SOURCES, initial: 'bspline', onChange: fit });
  const sides = known.slider({ key: 'sides', label: 'Sides', min: 3, max: 8, initial: 5, onChange: fit });
  const offset = known.slider({
    key: 'offset',
    label: 'Offset',
    min: -0.4,
    max: 0.4,
    step: 0.01,
    initial: 0.15,
    onChange: fit,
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
    onChange: fit,
  });
  const digits = goal.slider({
    key: 'digits',
    label: 'Distance',
    min: 2,
    max: 5,
    initial: 3,
    format: (x) => `10⁻${'⁰¹²³⁴⁵'[x]}`,
    onChange: fit,
  });
  goal.buttons({ Refine: fit });
  const spawn = (): Worker => new Worker(new URL('../workers/offsets.ts', import.meta.url), { type: 'module' });
  const errand = new Errand<OffsetRequest, OffsetResult>(context, goal, spawn);
  const display = context.section('Display');
  const level = levelSlider(display, 5, tessellate, 16);
  const paint = colourChoice(context, display, 'kinds', show, () => shown.levels);
  const lines = linesChoice(display, 'patches', show);
  exporter(context, async () => [`${shown?.source}-patches`, await network.read()]);

  function fit(): void {
    sides.row.hidden = source.value !== 's-patch';
    const request = {
      source: source.value,
      sides: sides.value,
      offset: offset.value,
      angle: angle.value,
      tolerance: 10 ** -digits.value,
      maxPatches: MAX_PATCHES,
    };
    errand.start(request, async (result) => {
      shown = { ...request, ...result };
      network.upload(unpackSurface(result.surface));
      if (result.base) base.upload(unpackSurface(result.base), 4);
      else base.clear();
      if (!result.converged) showWarning(result.message);
      figures.set({
        Patches: result.levels.length,
        Triangles: '',
        'Normal jump': `${brief(result.angle)}°`,
        Distance: brief(result.error ?? 0),
        Refine: milliseconds(result.time),
      });
      await tessellate();
    });
  }

  async function tessellate(): Promise<void> {
    if (!network.isReady) return;
    figures.set({ Tessellate: await network.tessellate(level.value), Triangles: network.triangles });
    show();
  }

  function show(): void {
    if (!network.isReady) return;
    const items = [{ ...paint(network), ...lines() }];
    const title = SOURCES[shown.source];
    if (!base.isReady) return stage.show({ title, detail: 'As cubic patches', items });
    const original = { mesh: base.mesh, colour: STONE };
    stage.show({ title, items: [original] }, { title: `Offset by ${shown.offset}`, detail: 'As cubic patches', items });
  }

  stage.frame({ bounds: { min: [-1, -1, -1], max: [1, 1, 1] }, radius: 1.45, up: 'z', pitch: 0.55 });
  fit();
}
