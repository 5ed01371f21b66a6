import { countTessellation, type BuildOptions, type SurfaceReport } from 'apatch';
import type { Context } from '../page/context.js';
import { count } from '../page/figures.js';
import type { Job } from '../page/job.js';
import { smoothed } from '../page/recipe.js';
import type { Describe, Smoothing } from '../page/result.js';
import { colourChoice } from '../parts/colours.js';
import { LiveSurface } from '../parts/live-surface.js';
import { fitChoice, inputPanel, levelSlider, linesChoice } from '../parts/looks.js';
import { modelPicker } from '../parts/model-picker.js';
import { Player } from '../parts/player.js';
import { schemeChoice, subdivides } from '../parts/scheme-choice.js';
import { PlainMesh } from '../stage/drawable.js';

const MEASURES = { level: 'Level', distance: 'Distance' };

/** The counts of a report that tell the user something, and what one of each is. */
const FINDINGS: Partial<Record<keyof SurfaceReport, string>> = {
  creaseEdges: 'crease edge',
  boundaryEdges: 'open edge',
  nonManifoldEdges: 'branching edge',
  recoveredQuads: 'recovered quad',
  degenerateFaces: 'dropped flat face',
  repeatedFaces: 'dropped repeated face',
  flippedFaces: 'flipped face',
  tJunctions: 'closed crack',
};

const findingsOf = (report: SurfaceReport): string =>
  Object.entries(FINDINGS)
    .map(([key, noun]) => [(report[key as keyof SurfaceReport] ?? 0) as number, noun] as const)
    .flatMap(([total, noun]) => (total > 0 ? `${count(total)} ${noun}${total > 1 ? 's' : ''}` : []))
    .join(' · ');

export function mount(context: Context): void {
  const { stage, figures } = context;
  const smooth = new LiveSurface(context);
  let input: PlainMesh;
  /** Whether the view has fewer triangles than the controls ask for. */
  let isLowered = false;
  const rebuild = context.job('Smoothing', build);
  const [refill, repaint] = [context.step(tessellate), context.step(show)];

  const pick = modelPicker(context, 'duck', rebuild, { isCage: (): boolean => subdivides(scheme.value) });
  const shape = context.section('Surface');
  const scheme = schemeChoice(shape, { key: 'scheme', label: 'Method', initial: 'a-patch', onChange: rebuild });
  const fit = fitChoice(shape, rebuild);
  const measure = shape.choice({
    key: 'by',
    label: 'Detail by',
    options: MEASURES,
    initial: 'level',
    onChange: refill,
  });
  const level = levelSlider(shape, 8, refill);
  const distance = shape.length({ key: 'distance', label: 'Within', initial: '0.05%', onChange: refill });
  const meaning = shape.note();
  const findings = shape.note();
  const player = new Player(context);
  const display = context.section('Display');
  const paint = colourChoice(display, 'shaded', repaint);
  const lines = linesChoice(display, 'none', repaint);
  const compare = display.toggle({ key: 'input', label: 'Show before and after', initial: true, onChange: repaint });

  function sampling(): Smoothing['sampling'] {
    if (measure.value === 'level') return { level: level.value };
    const { min, max } = smooth.surface.bounds;
    return { tolerance: +distance.measure(Math.hypot(...min.map((low, k) => max[k] - low))).toPrecision(6) };
  }

  function warningsOf({ patches, faces }: SurfaceReport): string[] {
    const warnings = [];
    if (patches.planar === faces)
      warnings.push('Nothing was rounded: every edge is sharp or flat. To round the sharp ones, raise Crease angle.');
    if (isLowered)
      warnings.push('That is too many triangles to draw here, so the view has fewer. A saved file has all.');
    return warnings;
  }

  async function build(job: Job): Promise<Describe> {
    const picked = await pick(job);
    const subject = await player.load(job, picked);
    const isFixed = scheme.value === 'auto' || subdivides(scheme.value);
    fit.disable(isFixed && 'No effect: this method decides, and subdivision always rounds inside the vertices.');
    const options: BuildOptions = {
      scheme: scheme.value,
      fit: isFixed || fit.value === 'interpolate' ? undefined : fit.value,
      ...picked.options,
    };
    const { Build } = await smooth.build(job, picked.mesh, options);
    const { report } = smooth.surface;
    input = new PlainMesh(picked.mesh);
    findings.textContent = findingsOf(report);
    figures.set({ Patches: report.faces, Triangles: '', Build });
    stage.frame(subject);
    player.drive(smooth, input, picked);
    await tessellate();
    return () => ({
      ...smoothed(`${picked.name}-smooth`, picked, { build: options, sampling: sampling() }),
      warnings: warningsOf(report),
    });
  }

  async function tessellate(): Promise<void> {
    const { tolerance } = sampling();
    const { surface, mostTriangles } = smooth;
    distance.row.hidden = !(level.row.hidden = tolerance !== undefined);
    meaning.textContent =
      tolerance === undefined
        ? `Each triangle becomes ${level.value} × ${level.value}.`
        : 'How far triangles may stray from the surface, in the model’s units or in % of its size.';
    let time: Promise<string>;
    if (tolerance === undefined) {
      const most = Math.max(1, Math.floor(Math.sqrt(mostTriangles / surface.faceKinds.length)));
      isLowered = level.value > most;
      time = smooth.tessellate(Math.min(most, level.value));
    } else {
      if (tolerance === 0) throw new Error('The distance must be more than 0.');
      isLowered = countTessellation(surface, { tolerance }).indexCount / 3 > mostTriangles;
      stage.hold();
      time = smooth.adapt(isLowered ? { triangleBudget: mostTriangles } : { tolerance });
    }
    figures.set({ Tessellate: await time, Triangles: smooth.triangles });
    show();
  }

  function show(): void {
    const item = { ...paint(smooth), ...lines() };
    let detail = `${count(smooth.triangles)} triangles · ${smooth.surface.report.scheme}`;
    // The stage finds a triangle's patch from the level.
    if (measure.value !== 'level') {
      if (item.faceColours ?? (item.patchLines && !item.triangleLines)) detail += ' · patches show only by level';
      Object.assign(item, { faceColours: undefined, patchLines: false });
    }
    const before = { ...inputPanel(input), title: 'Before' };
    stage.show(...(compare.value ? [before] : []), { title: 'After', detail, items: [item] });
  }

  rebuild();
}
