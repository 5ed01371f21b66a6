import { unpackSurface } from 'apatch';
import type { Material, Model } from 'apatch/io';
import { glaze } from '../models/glaze.js';
import type { Context } from '../page/context.js';
import { count, milliseconds } from '../page/figures.js';
import { Errand, type Job } from '../page/job.js';
import { literal } from '../page/recipe.js';
import type { Describe, Input } from '../page/result.js';
import { colourChoice } from '../parts/colours.js';
import { LiveSurface } from '../parts/live-surface.js';
import { levelSlider, linesChoice } from '../parts/looks.js';
import type { Subject } from '../stage/camera.js';
import { STONE } from '../stage/palette.js';
import type { OffsetRequest, OffsetResult } from '../workers/offsets.js';
import { sentence } from './contours.js';
import { RING, SURFACES, type SurfaceName } from './offsets-surfaces.js';

const LABELS: Record<SurfaceName, string> = {
  teapot: 'The Utah teapot',
  bspline: 'Sheet (a B-spline)',
  's-patch': 'Canopy (an S-patch)',
  parametric: 'Ring (a function)',
  implicit: 'Die (an equation)',
};
const ABOUT: Record<SurfaceName, string> = {
  teapot: 'Martin Newell’s 32 Bézier patches, joined without cracks. Each keeps its own tile of the texture.',
  bspline: 'A smooth sheet under a grid of 5 × 5 control points, as in CAD.',
  's-patch': 'One smooth patch with any number of sides.',
  parametric: 'A JavaScript function gives its points.',
  implicit: 'Where x⁴ + y⁴ + z⁴ = 0.3.',
};
const TEAPOT: Subject = {
  bounds: { min: [-3, -2, 0], max: [3.4, 2, 3.15] },
  radius: 3.4,
  up: 'z',
  pitch: 0.35,
  yaw: 0.3,
};
const OTHERS: Subject = { bounds: { min: [-1, -1, -1], max: [1, 1, 1] }, radius: 1.45, up: 'z', pitch: 0.55 };
const TEAPOT_PATCHES = 32;

const brief = (value: number): string => `${+value.toPrecision(2)}`;

/** The source as a file for the code to read. A function has none. */
function inputOf({ name, sides }: OffsetRequest): Input | undefined {
  if (name === 'parametric') return undefined;
  const main = `${name}.json`;
  const files = { main, bytes: { [main]: new TextEncoder().encode(JSON.stringify(SURFACES[name](sides))) } };
  return { name, files, mesh: { positions: [] }, origin: [0, 0, 0], up: 'z', warnings: [] };
}

function codeFor(input: Input | undefined, options: object, level: number): string {
  return [
    ...(input ? ["import { readFile } from 'node:fs/promises';"] : []),
    "import { tessellate } from 'apatch';",
    "import { approximateSurface } from 'apatch/approximate';\n",
    input ? `const source = JSON.parse(await readFile(${literal(input.files!.main)}, 'utf8'));` : RING,
    `const { surface } = approximateSurface(source, ${literal(options)});`,
    `const { positions, normals, indices, attributes } = tessellate(surface, ${literal({ level })});`,
  ].join('\n');
}

export function mount(context: Context): void {
  const { stage, figures } = context;
  const [network, base] = [new LiveSurface(context), new LiveSurface(context)];
  let shown: OffsetRequest & OffsetResult;
  let china: Material | undefined;

  const refit = context.job('Refining', fit);
  const [refill, repaint] = [context.step(tessellate), context.step(show)];
  const spawn = (): Worker => new Worker(new URL('../workers/offsets.ts', import.meta.url), { type: 'module' });
  const errand = new Errand<OffsetRequest, OffsetResult>(spawn, context.signal);

  const known = context.section('Exact surface');
  const source = known.choice({
    key: 'source',
    label: 'Surface',
    options: LABELS,
    initial: 'teapot',
    onChange: switchSource,
  });
  const about = known.note();
  const sides = known.slider({ key: 'sides', label: 'Sides', min: 3, max: 8, initial: 5, onChange: refit });
  /** The teapot bends too tightly for more than a hair's offset. */
  const usualOffset = (): number => (source.value === 'teapot' ? 0 : 0.15);
  const offset = known.length({
    key: 'offset',
    label: 'Offset',
    isSigned: true,
    get initial() {
      return usualOffset();
    },
    onChange: refit,
  });
  const slider = known.slider({
    key: 'slide',
    label: 'In or out',
    min: -0.4,
    max: 0.4,
    step: 0.01,
    initial: 0,
    transient: true,
    onChange() {
      offset.value = slider.value;
      refit();
    },
  });
  const goal = context.section('How close');
  const tolerance = goal.length({ key: 'tolerance', label: 'Distance', initial: '0.03%', onChange: refit });
  const angle = goal.slider({
    key: 'angle',
    label: 'Kink',
    min: 0.1,
    max: 5,
    step: 0.1,
    initial: 1,
    format: (x) => `${x}°`,
    onChange: refit,
  });
  goal.note('Patches are split until they lie this near the surface, and meet each other within this angle.');
  const display = context.section('Display');
  const level = levelSlider(display, 5, refill, 16);
  const paint = colourChoice(display, 'kinds', repaint, () => shown.levels);
  const lines = linesChoice(display, 'patches', repaint);

  function switchSource(): void {
    offset.value = usualOffset();
    stage.resetView();
    refit();
  }

  async function fit(job: Job): Promise<Describe> {
    const name = source.value;
    sides.row.hidden = name !== 's-patch';
    about.textContent = ABOUT[name];
    slider.disable(name === 'teapot' && 'The teapot bends too tightly for these. Type an offset such as 0.005.');
    if (typeof offset.value === 'number') slider.show(offset.value);
    const request = { name, sides: sides.value, angle: angle.value, offset: offset.value, tolerance: tolerance.value };
    const result = await errand.run(job, request).catch((error: Error) => {
      if (!error.message.includes('folds over')) throw error;
      throw new Error(`This offset is too large for the surface’s tightest bend. ${sentence(error.message)}`);
    });
    const material = name === 'teapot' ? (china ??= await glaze()) : undefined;
    job.signal.throwIfAborted();
    // Each source patch is a group, whose material is its number.
    const materials = material && Array.from({ length: TEAPOT_PATCHES }, (_, n) => ({ ...material, name: n as never }));
    shown = { ...request, ...result };
    network.upload(unpackSurface(result.surface), 1, materials);
    if (result.base) base.upload(unpackSurface(result.base), 4, materials);
    else base.clear();
    for (const length of [offset, tolerance]) length.measure(result.diagonal);
    slider.show(result.options.offset ?? 0);
    if (!result.converged) job.warn(sentence(result.message));
    figures.set({
      Patches: result.levels.length,
      Triangles: '',
      Kink: `${brief(result.angle)}°`,
      Distance: brief(result.error ?? 0),
      Refine: milliseconds(result.time),
    });
    stage.frame(material ? TEAPOT : OTHERS);
    await tessellate();
    const input = inputOf(request);
    const whole = async (job: Job): Promise<Model> => {
      const { positions, normals, indices, attributes } = await network.whole(job, level.value);
      const groups = material && [{ start: 0, count: indices!.length, material: material.name }];
      return { positions, normals, indices, ...(material && { attributes, groups, materials: [material] }) };
    };
    return () => ({
      name: `${name}-patches`,
      input,
      up: 'z',
      mesh: whole,
      code: codeFor(input, result.options, level.value),
    });
  }

  async function tessellate(): Promise<void> {
    figures.set({ Tessellate: await network.tessellate(level.value), Triangles: network.triangles });
    show();
  }

  function show(): void {
    const items = [{ ...paint(network), ...lines() }];
    const [title, detail] = [LABELS[shown.name], `${count(shown.levels.length)} curved triangles`];
    const original = { title, items: [{ mesh: (base.isReady ? base : network).mesh, bareColour: STONE }] };
    if (base.isReady) stage.show(original, { title: `Offset by ${shown.options.offset}`, detail, items });
    else if (network.materials) stage.show(original, { title: 'Its patches', detail, items });
    else stage.show({ title, detail, items });
  }

  refit();
}
