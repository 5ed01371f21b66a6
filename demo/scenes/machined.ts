import { raycast, unpackSurface, type Region, type Surface } from 'apatch';
import { diagonalOf } from '../../src/math/bounds.js';
import { parts } from '../models/machined.js';
import type { Context } from '../page/context.js';
import { element } from '../page/dom.js';
import { count } from '../page/figures.js';
import { Errand, type Job } from '../page/job.js';
import { smoothed } from '../page/recipe.js';
import type { Describe } from '../page/result.js';
import { inputPanel } from '../parts/looks.js';
import { modelPicker, type Picked } from '../parts/model-picker.js';
import { PlainMesh } from '../stage/drawable.js';
import { CATEGORIES, packed, STONE } from '../stage/palette.js';
import type { Part, PartRequest } from '../workers/machined.js';
import { growth, measuresOf, nameOf, placeOf, verdictOf } from './machined-facts.js';

/** The name of one and of many, and the colour. */
const KINDS = {
  plane: ['plane', 'planes', CATEGORIES[2]],
  cylinder: ['cylinder', 'cylinders', CATEGORIES[1]],
  cone: ['cone', 'cones', CATEGORIES[6]],
  sphere: ['sphere', 'spheres', CATEGORIES[4]],
  torus: ['torus (a rounded edge)', 'tori (rounded edges)', CATEGORIES[3]],
};
const FREE_FORM = CATEGORIES[0];
/** For all but the surface that is measured. */
const DIMMED = '#566074';
/** The list has the largest surfaces. A click reaches the others. */
const LISTED = 200;
const NOTHING_FOUND =
  'No planes, cylinders, cones, spheres or tori were found, so this was smoothed as a free-form shape. Finding them takes exact vertices, as a CAD program exports them, and seven or more facets round a circle.';
const NOT_SOUGHT = 'With a crease angle, no surfaces are looked for. Move it to the left, to “auto”, to find them.';

export function mount(context: Context): void {
  const { stage, figures } = context;
  let shown: { picked: Picked; part: Part; input: PlainMesh; fine: PlainMesh; surface?: Surface };
  const rebuild = context.job('Finding surfaces', build);
  const repaint = context.step(show);
  const spawn = (): Worker => new Worker(new URL('../workers/machined.ts', import.meta.url), { type: 'module' });
  const errand = new Errand<PartRequest, Part>(spawn, context.signal);

  const pick = modelPicker(context, 'flange', rebuild, { catalogue: parts });
  const found = context.section('Surfaces found');
  const legend = found.legend();
  const chosen = found.choice<string>({
    key: 'region',
    label: 'Measure',
    options: { '-1': '' },
    initial: '-1',
    onChange: repaint,
    transient: true,
  });
  const place = found.note();
  const change = context.section('Change in size');
  const measures = change.root.appendChild(element('table', { className: 'measures' }));
  const verdict = change.note();
  const output = context.section('Triangles');
  const accuracy = output.length({ key: 'tolerance', label: 'Accuracy', initial: '0.02%', onChange: rebuild });
  const accuracyNote = output.note();
  const check = output.toggle({
    key: 'check',
    label: 'Check that none come to cross',
    initial: false,
    onChange: rebuild,
  });
  const display = context.section('Display');
  const coloured = display.toggle({ key: 'kinds', label: 'Colour the surfaces', initial: true, onChange: repaint });
  const lines = display.toggle({
    key: 'triangles',
    label: 'Show the new triangles',
    initial: false,
    onChange: repaint,
  });

  async function build(job: Job): Promise<Describe> {
    legend([]);
    measures.replaceChildren();
    place.textContent = verdict.textContent = '';
    chosen.offer({ '-1': 'None' });
    const picked = await pick(job);
    const { mesh, name, options, subject } = picked;
    if (accuracy.measure(diagonalOf(subject.bounds)) === 0)
      throw new Error('Accuracy must be above 0, since flat triangles cannot lie on a curved surface exactly.');
    const smoothing = { build: options, sampling: { tolerance: accuracy.value } };
    const part = await errand.run(job, { mesh, ...smoothing, check: check.value });
    shown = { picked, part, input: new PlainMesh(mesh), fine: new PlainMesh(part.fine) };
    tell();
    stage.frame(subject);
    show();
    const result = smoothed(`${name}-smooth`, picked, smoothing);
    return () => ({
      ...result,
      code: `${result.code}\nconsole.table(surface.report.regions, ['kind', 'faces', 'radius']);`,
      command: `${result.command}${check.value ? ' --check' : ''}`,
      warnings: [
        ...(part.regions.length > 0 ? [] : [options.creaseAngle === undefined ? NOTHING_FOUND : NOT_SOUGHT]),
        ...part.warnings,
      ],
    });
  }

  function tell(): void {
    const { part, fine } = shown;
    const { regions, volume, moved } = part;
    measures.replaceChildren(...measuresOf(part));
    verdict.textContent = verdictOf(part);
    const isFlat = !part.fineRegions.some((region) => regions[region]?.kind !== 'plane');
    accuracyNote.textContent = isFlat
      ? 'This part has only flat faces, so the accuracy changes nothing.'
      : 'How far a triangle may lie from the true surface: a length, or a share of the diagonal.';
    offer(-1);
    chosen.disable(regions.length === 0 && 'No surface was found to measure.');
    figures.set({
      Surfaces: regions.length,
      Triangles: fine.triangles,
      'Moved by up to': `${+moved.distance.toPrecision(3)}`,
      Volume: volume ? growth(volume.before, volume.after) : 'not a solid',
    });
  }

  function offer(region: number): void {
    const listed = [...shown.part.regions.entries()].filter(([i]) => i < LISTED || i === region);
    // A key that is a whole number would come before the others.
    const names = listed.map(([i, each]) => [`+${i}`, nameOf(each)] as const);
    chosen.offer({ '-1': 'Choose, or click', ...Object.fromEntries(names) });
    chosen.value = region < 0 ? '-1' : `+${region}`;
  }

  function show(): void {
    const { picked, part, input, fine } = shown;
    const { regions } = part;
    const marked = regions[+chosen.value];
    const colourOf = (region?: Region): string => {
      if (marked && region !== marked) return DIMMED;
      return !coloured.value ? STONE : region ? KINDS[region.kind][2] : FREE_FORM;
    };
    const codes = [undefined, ...regions].map((region) => packed(colourOf(region)));
    const faceColours = new Uint32Array(fine.triangles).map((_, i) => codes[part.fineRegions[i] + 1]);
    const swatches = Object.entries(KINDS).flatMap(([kind, [one, many, colour]]) => {
      const n = regions.filter((region) => region.kind === kind).length;
      return n > 0 ? { colour, label: `${count(n)} ${n > 1 ? many : one}` } : [];
    });
    if (part.fineRegions.includes(-1)) swatches.push({ colour: FREE_FORM, label: 'free-form, none of these' });
    legend(swatches.map((swatch) => (coloured.value ? swatch : { ...swatch, colour: STONE })));
    place.textContent = marked ? placeOf(marked, picked.origin, diagonalOf(picked.subject.bounds)) : '';
    stage.show(inputPanel(input), {
      title: marked ? nameOf(marked) : regions.length > 0 ? 'On its true surfaces' : 'Smoothed',
      detail: `${count(fine.triangles)} triangles`,
      items: [{ mesh: fine, faceColours, triangleLines: lines.value }],
    });
  }

  stage.onClick = (x, y, panel) => {
    if (!context.hasResult) return;
    const { width, height } = stage.rectangles[panel];
    const surface = (shown.surface ??= unpackSurface(shown.part.surface));
    const hit = raycast(surface, ...stage.camera.ray(x, y, width / height));
    offer(hit ? shown.part.inputRegions[hit.face] : -1);
    repaint();
  };
  rebuild();
}
