import { tessellate, type Tessellation } from 'apatch';
import { buildShellAsync, type Shell, type ShellOptions, type ShellReport } from 'apatch/shell';
import type { Context } from '../page/context.js';
import type { Swatch } from '../page/controls.js';
import { count, milliseconds } from '../page/figures.js';
import type { Job } from '../page/job.js';
import type { Describe } from '../page/result.js';
import { LiveSurface } from '../parts/live-surface.js';
import { BANDS, bandsOf, levelSlider } from '../parts/looks.js';
import { modelPicker, type Picked } from '../parts/model-picker.js';
import { PlainMesh } from '../stage/drawable.js';
import { CATEGORIES, channels, packed } from '../stage/palette.js';
import type { Item } from '../stage/renderer.js';
import { sectionOf } from './shell-section.js';

const [CLAY, BLUE, PALE, RED, GREEN, VIOLET] = CATEGORIES;
const KIND_COLOURS: Record<string, string> = { triangle: CLAY, quad: BLUE, flat: VIOLET, folded: RED, rim: PALE };
/** How far the layer stands out of the cut, as a share of the model's depth. */
const OVERHANG = 0.1;
/** The cut face is found on the CPU, from at most this many triangles of each wall. */
const SECTION_BUDGET = 200_000;

/** A colour for each face by its kind, shaded so that neighbouring prisms differ and a quad's halves do not. */
function prismColours(shell: Shell): Uint32Array {
  const { indices } = tessellate(shell, { level: 1 });
  return Uint32Array.from(shell.faceKinds, (kind, face) => {
    const name = shell.kindNames[kind];
    const [a, b, c] = indices.subarray(3 * face, 3 * face + 3);
    // A quad's diagonal joins the first and last corner of both its faces.
    const key = name === 'quad' ? a * c + a + c : a * b + c;
    const shade = 0.72 + 0.28 * ((key * Math.SQRT2) % 1);
    const digits = channels(KIND_COLOURS[name]).map((x) =>
      Math.round(255 * shade * x)
        .toString(16)
        .padStart(2, '0'),
    );
    return packed(`#${digits.join('')}`);
  });
}

function swatchesOf({ prisms, flattened, folded }: ShellReport): Swatch[] {
  const triangle = prisms.triangles - flattened.length - folded.length;
  return Object.entries({ triangle, quad: prisms.quads, flat: flattened.length, folded: folded.length })
    .filter(([, total]) => total > 0)
    .map(([name, total]) => ({ colour: KIND_COLOURS[name], label: `${name} ${count(total)}` }));
}

function describe({ thinned, error }: ShellReport): string {
  const least = Math.round(100 * thinned[0]?.share);
  return [
    thinned.length > 0 ? `Thinned at ${count(thinned.length)} vertices, at worst to ${least}%.` : '',
    error > 0 ? `The walls moved by up to ${error.toPrecision(2)}.` : '',
  ].join(' ');
}

export function mount(context: Context): void {
  const { stage, figures } = context;
  const [solid, contour] = [new LiveSurface(context), new LiveSurface(context)];
  let section: PlainMesh | undefined;
  let kinds: Uint32Array;
  let picked: Picked;
  let shell: Shell;
  let middle: Shell;
  let walls: Tessellation[];

  const rebuild = context.job('Building', build);
  const [refill, reslide, recut, repaint] = [refine, slide, cut, show].map((change) => context.step(change));

  const pick = modelPicker(context, 'duck', rebuild);
  const percent = (value: number): string => (value > 0 ? `${value}%` : 'none');
  const view = context.section('Inside');
  const layer = view.slider({
    key: 'layer',
    label: 'Layer',
    min: -1,
    max: 1,
    step: 0.05,
    initial: 0,
    onChange: reslide,
  });
  const cutaway = view.slider({
    key: 'cut',
    label: 'Cutaway',
    min: 0,
    max: 90,
    initial: 45,
    format: percent,
    onChange: recut,
  });
  const shape = context.section('Shell');
  const thickness = shape.slider({
    key: 'thickness',
    label: 'Thickness',
    min: 0.5,
    max: 8,
    step: 0.5,
    initial: 3,
    format: percent,
    onChange: rebuild,
  });
  const sides = { both: 'Half each way', inward: 'Inward', outward: 'Outward' };
  const side = shape.choice({ key: 'side', label: 'Side', options: sides, initial: 'both', onChange: rebuild });
  const tolerance = shape.slider({
    key: 'tolerance',
    label: 'Decimation',
    min: 0,
    max: 1,
    step: 0.1,
    initial: 0,
    format: percent,
    onChange: rebuild,
  });
  const merges = shape.toggle({ key: 'quads', label: 'Merge triangles into quads', initial: true, onChange: rebuild });
  const fits = shape.toggle({ key: 'splines', label: 'Fit and fair with splines', initial: false, onChange: rebuild });
  const display = context.section('Display');
  const level = levelSlider(display, 8, refill, 24);
  const colours = { kinds: 'Triangles and quads', shaded: 'Shaded', ...BANDS };
  const colour = display.choice({
    key: 'colour',
    label: 'Colour',
    options: colours,
    initial: 'kinds',
    onChange: repaint,
  });
  const legend = display.legend();

  /** The plane across the axis that points at the viewer, a share of the way through the model. */
  function planeAt(share: number): { axis: number; place: number; plane: number[] } {
    const [axis, sign] = picked.subject.up === 'z' ? [1, -1] : [2, 1];
    const { min, max } = shell.bounds;
    const place = (min[axis] + max[axis]) / 2 + sign * (0.5 - share) * (max[axis] - min[axis]);
    return { axis, place, plane: [0, 0, 0, sign * place].with(axis, sign) };
  }

  async function build(job: Job): Promise<Describe> {
    const model = await pick(job);
    const start = performance.now();
    const options: ShellOptions = {
      thickness: `${thickness.value}%`,
      side: side.value,
      tolerance: `${tolerance.value}%`,
      ...model.options,
      mergeAngle: merges.value ? undefined : 0,
      splineLevel: fits.value ? 3 : 0,
    };
    const built = await buildShellAsync(model.mesh, { ...options, ...job.pace });
    figures.set({ Build: milliseconds(performance.now() - start) });
    solid.upload(built);
    [picked, shell, middle] = [model, built, built.withLayer(layer.value)];
    contour.upload(middle);
    kinds = prismColours(middle);
    figures.set({ Prisms: shell.report.prisms.triangles + shell.report.prisms.quads });
    stage.frame({ ...picked.subject, radius: 1.08 * (picked.subject.radius ?? 0) });
    await refine();
    const warnings = [describe(shell.report).trim()].filter(Boolean);
    return () => ({
      name: `${picked.name}-shell`,
      input: picked,
      warnings,
      mesh: (job) => solid.whole(job, level.value),
    });
  }

  async function refine(): Promise<void> {
    figures.set({ Solid: await solid.tessellate(level.value), Triangles: solid.triangles });
    const most = Math.ceil(Math.sqrt(SECTION_BUDGET / middle.faceKinds.length));
    walls = [-1, 1].map((wall) => tessellate(shell.withLayer(wall), { level: Math.min(most, solid.level) }));
    cut();
    await slide();
  }

  async function slide(): Promise<void> {
    middle.setLayer(layer.value);
    figures.set({ Layer: await contour.tessellate(solid.level) });
    show();
  }

  function cut(): void {
    const { axis, place } = planeAt(cutaway.value / 100);
    const mesh = sectionOf(walls[0], walls[1], axis, place);
    section = cutaway.value > 0 && mesh.positions.length > 0 ? new PlainMesh(mesh) : undefined;
    show();
  }

  function show(): void {
    const share = cutaway.value / 100;
    const bands = bandsOf(colour.value);
    const faceColours = colour.value === 'kinds' ? kinds : undefined;
    const items: Item[] = [{ mesh: solid.mesh, ...bands, cut: share > 0 ? planeAt(share).plane : undefined }];
    if (section) items.push({ mesh: section, colour: PALE, faceted: true });
    // Listed last, so that on a wall it shows only where the wall is cut away.
    if (share > 0) items.push({ mesh: contour.mesh, colour: GREEN, ...bands, cut: planeAt(share - OVERHANG).plane });
    legend(faceColours ? swatchesOf(shell.report) : []);
    stage.show(
      { title: 'Solid', detail: `${count(solid.triangles)} triangles`, items },
      {
        title: `Layer ${layer.value}`,
        detail: `${count(contour.triangles)} triangles`,
        items: [{ mesh: contour.mesh, level: contour.level, colour: GREEN, ...bands, faceColours }],
      },
    );
  }

  rebuild();
}
