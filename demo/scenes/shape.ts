import { buildSurface, closestPoint, evaluate, raycast, type BuildOptions, type Surface } from 'apatch';
import type { SurfacePoint } from 'apatch';
import { hullOf } from 'apatch/shape';
import { vec3 } from 'gl-matrix';
import type { Point } from '../../bench/models/shapes.js';
import type { Context } from '../page/context.js';
import { act, type Bounded, type Controls } from '../page/controls.js';
import { count, timed } from '../page/figures.js';
import type { Job } from '../page/job.js';
import { codeOf, literal, smoothed } from '../page/recipe.js';
import type { Describe, Result } from '../page/result.js';
import { breathe } from '../page/work.js';
import { colourChoice } from '../parts/colours.js';
import { EditLog, type Edit } from '../parts/edit-log.js';
import { addHandles } from '../parts/handles.js';
import { LiveSurface } from '../parts/live-surface.js';
import { fitChoice, inputPanel, levelSlider, linesChoice } from '../parts/looks.js';
import { modelPicker, type Picked } from '../parts/model-picker.js';
import { nameOf } from '../parts/scheme-choice.js';
import { PlainMesh } from '../stage/drawable.js';
import { MARK } from '../stage/palette.js';
import type { Item } from '../stage/renderer.js';
import {
  controlAt,
  Edits,
  FACE_DIALS,
  rounded,
  stepOf,
  VERTEX_DIALS,
  whyFixed,
  type Dial,
  type Made,
} from './shape-edits.js';
import { arrowFrom, cellsOf, whyNoHull } from './shape-marks.js';
import { normalOf, numbersIn, placeAt, placeOf, pointIn, type Place } from './shape-place.js';

const SCHEMES = {
  'a-patch': `${nameOf('a-patch')} (a-patch)`,
  'a-patch-cubic': `${nameOf('a-patch-cubic')} (a-patch-cubic)`,
};
const FAIRINGS = { none: 'Not at all', local: 'Nearby faces', global: 'The whole surface' };
const HULLS = { none: 'Hidden', face: 'Over the chosen face', all: 'Over every face' };
const CORNERS: Record<string, string> = { 0: 'First', 1: 'Second', 2: 'Third' };
const RED = '#f0385c';
const MIDDLE = [1 / 3, 1 / 3, 1 / 3];
/** More edits than this are made in a job, with progress and Cancel. */
const QUICK_EDITS = 4;
/** The CPU makes no more triangles than this in each frame of a drag. */
const DRAG_TRIANGLES = 1e5;

export function mount(context: Context): void {
  const { stage, figures, address } = context;
  const smooth = new LiveSurface(context);
  const sliders: { dial: Dial; slider: Bounded }[] = [];
  let picked: Picked, edits: Edits, input: PlainMesh, place: Place;
  /** The input as a surface, for clicks on its panel. */
  let flat: Surface | undefined;
  /** Where the red point lies on the chosen face, and the edit that was the last when it was put there. */
  let grip: { weights: number[]; after?: Edit } = { weights: MIDDLE };
  let isEditing = false;
  let drawnLevel = 1;

  const rebuild = context.job('Building', build);
  const [refill, repaint, catchUp] = [tessellate, show, followLog].map((change) => context.step(change));

  const pick = modelPicker(context, 'icosahedron', rebuild);
  const log = new EditLog(context, () =>
    context.hasResult && edits.missing(log.list).length <= QUICK_EDITS ? catchUp() : rebuild(),
  );
  const ofFace = context.section('Face');
  const face = ofFace.index({ key: 'face', label: 'Number', initial: -1, onChange: context.step(seek) });
  const height = ofFace.slider({
    key: 'height',
    label: 'Pull height',
    min: -50,
    max: 75,
    initial: 0,
    transient: true,
    format: (percent) => `${percent}%`,
    follow: () => 100 * numbersIn(place, redPoint())[2],
    onChange: () => context.hasResult && pull(pointIn(place, numbersIn(place, redPoint()).with(2, height.value / 100))),
    onCommit: endEdit,
  });
  const outcome = Object.assign(ofFace.note(), { id: 'outcome', role: 'status' });
  addSliders(ofFace, FACE_DIALS);
  const ofVertex = context.section('Vertex');
  const corner = ofVertex.choice({
    key: 'corner',
    label: 'Corner',
    options: CORNERS,
    initial: '0',
    onChange: context.step(choose),
  });
  addSliders(ofVertex, VERTEX_DIALS);

  const settings = context.section('Surface');
  const scheme = settings.choice({
    key: 'scheme',
    label: 'Method',
    options: SCHEMES,
    initial: 'a-patch',
    onChange: rebuild,
  });
  const fairing = settings.choice({
    key: 'fairing',
    label: 'Even out',
    options: FAIRINGS,
    initial: 'local',
    onChange: rebuild,
  });
  const fit = fitChoice(settings, rebuild);

  const display = context.section('Display');
  const hull = display.choice({ key: 'hull', label: 'Hull', options: HULLS, initial: 'none', onChange: repaint });
  const hullLegend = display.legend();
  const hullNote = Object.assign(display.note(), { id: 'hull-note', role: 'status' });
  const level = levelSlider(display, 12, refill);
  const paint = colourChoice(display, 'shaded', repaint);
  const lines = linesChoice(display, 'patches', repaint);
  const compare = display.toggle({
    key: 'input',
    label: 'Show the input beside it',
    initial: false,
    onChange: repaint,
  });

  // A drag that ends where it began commits nothing.
  for (const { root } of [ofFace, ofVertex]) root.addEventListener('pointerup', endEdit);
  addHandles(context, [
    {
      name: 'point',
      label: 'The point that the surface follows',
      colour: RED,
      at: redPoint,
      isBehind: (eye) => isHidden(closestPoint(smooth.surface, redPoint()).point, eye),
      move: pull,
      end: endEdit,
    },
    {
      name: 'vertex',
      label: 'The chosen vertex',
      colour: MARK,
      at: bluePoint,
      isBehind: (eye) => isHidden(place.points[0], eye),
      move: (to) => edit('move', place, offsetTo(to), isLast('move', place)),
      end: endEdit,
    },
  ]);

  function addSliders(controls: Controls, dials: Record<string, Dial>): void {
    for (const [key, dial] of Object.entries(dials)) {
      const slider: Bounded = controls.slider({
        key,
        label: dial.label,
        min: 0,
        max: 0,
        step: stepOf(dial),
        initial: 0,
        transient: true,
        format: (value) => (dial.isAngle ? `${value}°` : value.toFixed(2)),
        follow: () => (slider.row.hidden ? undefined : controlAt(smooth.surface, dial, place).value),
        onChange: () => context.hasResult && edit(key, place, [slider.value], isLast(key, place)),
        onCommit: endEdit,
      });
      sliders.push({ dial, slider });
    }
  }

  function fitSliders(): void {
    for (const { dial, slider } of sliders) {
      slider.row.hidden = !!dial.isCubic && scheme.value !== 'a-patch-cubic';
      if (slider.row.hidden) continue;
      const { min, max } = controlAt(smooth.surface, dial, place).range();
      const step = stepOf(dial);
      const [low, high] = [Math.ceil(min / step), Math.floor(max / step)].map((steps) => +(steps * step).toFixed(2));
      slider.limit(low, high);
      slider.disable(low >= high && whyFixed(dial, place));
    }
  }

  function isHidden(point: Point, eye: vec3): boolean {
    const hit = raycast(smooth.surface, eye, vec3.subtract([], point, eye));
    return !!hit && hit.distance < vec3.distance(eye, point) - 0.25 * place.size;
  }

  function isLast(name: string, { patch, corner }: Place): boolean {
    return log.list.at(-1)?.slice(0, 3).join() === [name, patch, corner].join();
  }

  /** The last edit, if it is a pull whose point is still the red one. */
  function heldPull(): Edit | undefined {
    const last = log.list.at(-1);
    const isHeld = last?.[0] === 'pull' && last[1] === place.patch && last !== grip.after;
    return isHeld && madeOf(last)?.fault !== 'unfit' ? last : undefined;
  }

  function madeOf(edit?: Edit): Made | undefined {
    return edits.made.find((made) => made.edit === edit);
  }

  function redPoint(): Point {
    const [, patch, corner, ...numbers] = heldPull() ?? [];
    if (patch !== undefined) return pointIn(placeOf(smooth.surface, patch, corner!), numbers);
    return [...evaluate(smooth.surface, [place.face], grip.weights).positions] as Point;
  }

  function bluePoint(): Point {
    const at = 3 * place.vertex;
    // The surface may not have caught up with the last key yet.
    const [, , , ...offset] = isLast('move', place) && !madeOf(log.list.at(-1)) ? log.list.at(-1)! : [];
    return [0, 1, 2].map((k) =>
      offset.length ? picked.mesh.positions[at + k] + offset[k] : edits.positions[at + k],
    ) as Point;
  }

  function offsetTo(to: Point): number[] {
    return to.map((x, k) => rounded(x - picked.mesh.positions[3 * place.vertex + k], place.size));
  }

  function pull(to: Point): void {
    const numbers = numbersIn(place, to).map((x) => rounded(x));
    edit('pull', place, numbers, !!heldPull());
  }

  /** An edit that carries on from the last one takes its place, so that dragging back gives the earlier shape. */
  function edit(name: string, { patch, corner }: Place, numbers: number[], carriesOn: boolean): void {
    isEditing = true;
    log.change([...(carriesOn ? log.list.slice(0, -1) : log.list), [name, patch, corner, ...numbers]]);
  }

  function endEdit(): void {
    if (!isEditing) return;
    isEditing = false;
    log.end();
    catchUp();
  }

  async function followLog(): Promise<void> {
    const [isBehind, { surface }] = [edits.missing(log.list).length > 0 || edits.made.length > log.list.length, smooth];
    if (isBehind) figures.set({ Edit: timed(() => edits.follow(log.list))[1] });
    if (edits.needsBuild && !isEditing) return rebuild();
    input.move(edits.positions);
    flat = undefined;
    const quick = Math.max(2, Math.floor(Math.sqrt(DRAG_TRIANGLES / surface.faceKinds.length)));
    await smooth.adapt({ level: isEditing && !context.gpu ? Math.min(quick, drawnLevel) : drawnLevel });
    show();
    if (!isEditing) fitSliders();
  }

  async function build(job: Job): Promise<Describe> {
    const wanted = await pick(job);
    const { mesh, subject } = wanted;
    const isOtherModel = log.open(wanted);
    const options = { scheme: scheme.value, fairing: fairing.value, fit: fit.value, ...wanted.options };
    const { Build } = await smooth.build(job, mesh, options);
    const { surface } = smooth;
    const needsPlace = picked ? isOtherModel : !address.get('face');
    [picked, flat] = [wanted, undefined];
    stage.frame({ ...subject, zoom: 0.75 });
    face.limit(0, surface.report.faces - 1);
    face.show(face.value);
    if (needsPlace) start();
    edits = new Edits(surface, wanted);
    for (const [i, each] of log.list.entries()) {
      job.progress(i / log.list.length);
      edits.add(each);
      await breathe();
      job.signal.throwIfAborted();
    }
    input = new PlainMesh(mesh);
    input.move(edits.positions);
    figures.set({ Patches: surface.report.faces, Triangles: '', Build });
    await tessellate();
    fitSliders();
    return () => describe(options);
  }

  function describe(build: BuildOptions): Result {
    const [name, sampling] = [`${picked.name}-shaped`, { level: level.value }];
    const faulty = (fault: Made['fault']): number => edits.made.filter((made) => made.fault === fault).length;
    const warnings = [
      faulty('short') > 0 &&
        `These settings do not allow ${count(faulty('short'))} of your edits in full. Nothing is lost: go back, and all return.`,
      faulty('unfit') > 0 && 'Edits that do not fit this model were left out.',
    ].filter((text) => text !== false);
    const steps = edits.made.flatMap(({ code }) => code ?? []);
    if (steps.length === 0) return { ...smoothed(name, picked, { build, sampling }), warnings };
    const code = codeOf(
      picked,
      { apatch: 'buildSurface, tessellate', 'apatch/shape': 'controlShape' },
      `const surface = buildSurface(mesh, ${literal(build)});`,
      'const shape = controlShape(surface);',
      ...steps,
      `const { positions, normals, indices } = tessellate(surface, ${literal(sampling)});`,
    );
    return { name, input: picked, code, warnings, mesh: (job) => smooth.whole(job, sampling.level) };
  }

  /** Goes to where the model was last edited, or else off its middle, so that the normal is seen from the side. */
  function start(): void {
    const [{ surface }, ray] = [smooth, stage.camera.ray(0.4, 0.15, 1)];
    point(raycast(surface, ...ray) ?? closestPoint(surface, ray[0]));
    grip = { weights: MIDDLE };
    const [, patch, at] = log.list.at(-1) ?? [];
    if (patch !== undefined && String(at) in CORNERS) [face.value, corner.value] = [patch, `${at}`];
  }

  function point(hit: SurfacePoint): void {
    const at = placeAt(smooth.surface, hit);
    if (!at) return;
    face.value = at.patch;
    corner.value = `${at.corner}`;
    // Not on a corner, where the surface cannot move and the blue point would cover it.
    grip = { weights: hit.barycentric.map((weight) => 0.1 + 0.7 * weight), after: log.list.at(-1) };
  }

  function choose(): void {
    show();
    fitSliders();
  }

  /** A face chosen by its number may be on the far side. */
  function seek(): void {
    grip = { weights: MIDDLE };
    choose();
    stage.camera.turnTo(normalOf(place.points));
    stage.keepView();
  }

  async function tessellate(): Promise<void> {
    figures.set({ Tessellate: await smooth.tessellate(level.value), Triangles: smooth.triangles });
    drawnLevel = smooth.level;
    show();
  }

  /** The chosen vertex's normal, and the hull. */
  function markItems(): Item[] {
    const { points, normal, size } = place;
    const arrow = arrowFrom(points[0], normal, 0.6 * Math.min(size, 0.6 * stage.camera.radius));
    const cells =
      hull.value === 'none' ? [] : cellsOf(hullOf(smooth.surface), hull.value === 'face' ? place.face : undefined);
    hullLegend(cells);
    return [
      { mesh: new PlainMesh(arrow), colour: MARK },
      ...cells.map(({ mesh, colour }) => ({ mesh: new PlainMesh(mesh), colour, glass: true })),
    ];
  }

  function show(): void {
    place = placeOf(smooth.surface, face.value, +corner.value);
    const made = madeOf(heldPull());
    const said = made ? (made.whyShort ?? 'The surface passes through the point.') : '';
    const noHull = hull.value === 'none' ? '' : whyNoHull(place.kind);
    // A screen reader would repeat them.
    if (outcome.textContent !== said) outcome.textContent = said;
    if (hullNote.textContent !== noHull) hullNote.textContent = noHull;
    stage.show(...(compare.value ? [inputPanel(input, place.face)] : []), {
      title: `Face ${place.face} · vertex ${place.vertex}`,
      detail: `${said} ${noHull}`.trim() || 'Drag the red point, or the blue vertex.',
      items: [{ ...paint(smooth), ...lines(), marked: place.patch }, ...markItems()],
    });
  }

  stage.onClick = (x, y, panel) =>
    act(
      context.step(() => {
        const { width, height } = stage.rectangles[panel];
        const isInput = compare.value && panel === 0;
        const seen = isInput
          ? (flat ??= buildSurface({ ...picked.mesh, positions: edits.positions }, { scheme: 'pn', creaseAngle: 0 }))
          : smooth.surface;
        const hit = raycast(seen, ...stage.camera.ray(x, y, width / height));
        if (!hit) return;
        point(hit);
        choose();
      }),
    );
  rebuild();
}
