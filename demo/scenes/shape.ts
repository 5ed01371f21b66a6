import { buildSurface, closestPoint, raycast, type Mesh, type Surface } from 'apatch';
import { controlShape, hullOf } from 'apatch/shape';
import type { Context } from '../page/context.js';
import { act, type Bounded, type Controls } from '../page/controls.js';
import { timed } from '../page/figures.js';
import { colourChoice } from '../parts/colours.js';
import type { Job } from '../page/job.js';
import type { Describe } from '../page/result.js';
import { LiveSurface } from '../parts/live-surface.js';
import { fitChoice, inputPanel, levelSlider, linesChoice } from '../parts/looks.js';
import { modelPicker, type Picked } from '../parts/model-picker.js';
import { PlainMesh } from '../stage/drawable.js';
import { CATEGORIES, MARK } from '../stage/palette.js';
import type { Item } from '../stage/renderer.js';
import { Edits, FACE_HANDLES, VERTEX_HANDLES, type Handle } from './shape-edits.js';
import { arrowFrom, ballAt, cellsOf } from './shape-marks.js';
import { normalOf, placeAt, placeOf, pointOver, type Place } from './shape-place.js';

const SCHEMES = { 'a-patch': 'a-patch', 'a-patch-cubic': 'a-patch-cubic' };
const FAIRINGS = { none: 'None', local: 'Local', global: 'Global' };
const HULLS = { none: 'Hidden', face: 'Over the chosen face', all: 'Over every face' };
const CORNERS: Record<string, string> = { 0: 'First', 1: 'Second', 2: 'Third' };
/** How far above the surface the point to pass near starts, in per cent of the face's size. */
const REACH = 10;
const RED = CATEGORIES[3];

const stepOf = ({ isAngle }: Handle): number => (isAngle ? 0.5 : 0.01);

export function mount(context: Context): void {
  const { stage, figures, address, signal } = context;
  let input: PlainMesh;
  const smooth = new LiveSurface(context);
  const edits = new Edits(address);
  const sliders: { handle: Handle; slider: Bounded }[] = [];
  let picked: Picked | undefined;
  /** The input as a surface, for clicks on its panel. */
  let flat: Surface | undefined;
  let place: Place;
  let isCubic = false;

  const rebuild = context.job('Building', build);
  const [refill, repaint, refit] = [tessellate, show, fitSliders].map((change) => context.step(change));

  const pick = modelPicker(context, 'icosahedron', rebuild);
  const ofFace = context.section('Face');
  const face = ofFace.index({ key: 'face', label: 'Number', initial: -1, onChange: context.step(seek) });
  addSliders(ofFace, FACE_HANDLES);
  const ofVertex = context.section('Vertex');
  const corner = ofVertex.choice({
    key: 'corner',
    label: 'Corner',
    options: CORNERS,
    initial: '0',
    onChange: context.step(choose),
  });
  addSliders(ofVertex, VERTEX_HANDLES);
  const remark = ofVertex.note();
  const [undoButton, resetButton] = ofVertex.buttons({
    Undo: context.step(() => rewind(edits.count - 1)),
    Reset: context.step(() => rewind(0)),
  });

  const pulling = context.section('Pass near a point');
  const format = (percent: number): string => `${percent}%`;
  const height = pulling.slider({
    key: 'height',
    label: 'Its height',
    min: -30,
    max: 50,
    initial: 0,
    transient: true,
    format,
    onChange: repaint,
  });
  const tilt = pulling.toggle({ key: 'tilt', label: 'Let the normals turn', initial: false, onChange: repaint });
  pulling.buttons({ 'Pull towards the red point': context.step(pull) });
  const outcome = Object.assign(pulling.note(), { role: 'status' });

  const settings = context.section('Surface');
  const scheme = settings.choice({
    key: 'scheme',
    label: 'Scheme',
    options: SCHEMES,
    initial: 'a-patch',
    onChange: rebuild,
  });
  const fairing = settings.choice({
    key: 'fairing',
    label: 'Fairing',
    options: FAIRINGS,
    initial: 'local',
    onChange: rebuild,
  });
  const fit = fitChoice(settings, rebuild);

  const display = context.section('Display');
  const hull = display.choice({ key: 'hull', label: 'Hull', options: HULLS, initial: 'none', onChange: repaint });
  const hullLegend = display.legend();
  const level = levelSlider(display, 12, refill);
  const paint = colourChoice(display, 'shaded', repaint);
  const lines = linesChoice(display, 'patches', repaint);
  const compare = display.toggle({
    key: 'input',
    label: 'Show the input beside it',
    initial: false,
    onChange: repaint,
  });

  function addSliders(controls: Controls, handles: Record<string, Handle>): void {
    for (const [key, handle] of Object.entries(handles)) {
      const slider: Bounded = controls.slider({
        key,
        label: handle.label,
        min: 0,
        max: 0,
        step: stepOf(handle),
        initial: 0,
        transient: true,
        format: (value) => (handle.isAngle ? `${value}°` : value.toFixed(2)),
        onCommit: refit,
        follow: () => (slider.row.hidden ? undefined : handle.of(controlShape(smooth.surface), place).value),
        onChange: context.step(async () => {
          if (handle.isCubic && !isCubic) return;
          const [reached, Edit] = timed(() => edits.set(key, place, slider.value));
          slider.show(reached);
          figures.set({ Edit });
          await tessellate();
        }),
      });
      sliders.push({ handle, slider });
    }
  }

  function fitSliders(): void {
    let isAnyFixed = false;
    for (const { handle, slider } of sliders) {
      slider.row.hidden = !!handle.isCubic && !isCubic;
      if (slider.row.hidden) continue;
      const control = handle.of(controlShape(smooth.surface), place);
      const { min, max } = control.range();
      const step = stepOf(handle);
      slider.limit(+(Math.ceil(min / step) * step).toFixed(2), +(Math.floor(max / step) * step).toFixed(2));
      isAnyFixed ||= max - min < step;
    }
    remark.textContent = isAnyFixed ? 'A greyed control cannot move here, as on a flat face or at a crease.' : '';
  }

  async function build(job: Job): Promise<Describe> {
    const before = picked;
    const wanted = await pick(job);
    const { mesh, subject } = wanted;
    const options = { scheme: scheme.value, fairing: fairing.value, fit: fit.value, ...wanted.options };
    const times = await smooth.build(job, mesh, options);
    const { surface } = smooth;
    picked = wanted;
    isCubic = options.scheme === 'a-patch-cubic';
    flat = undefined;
    input = new PlainMesh(mesh);
    figures.set({ Patches: surface.report.faces, Triangles: '', Build: times.Build });
    stage.frame({ ...subject, zoom: 0.85 });
    face.limit(0, surface.report.faces - 1);
    const isOtherMesh = !!before && before.mesh !== mesh;
    if (isOtherMesh) edits.keep(0);
    if (isOtherMesh || (!before && !address.get('face'))) {
      // Off the middle, so that the normal is seen from the side.
      const ray = stage.camera.ray(0.25, 0.5, 1);
      point(placeAt(surface, raycast(surface, ...ray) ?? closestPoint(surface, ray[0]))!);
    }
    await replay();
    return () => ({ name: `${wanted.name}-shaped`, input: wanted, mesh: (job) => smooth.whole(job, level.value) });
  }

  async function replay(): Promise<void> {
    await edits.replay(smooth.surface, isCubic, signal);
    await tessellate();
    choose();
  }

  async function rewind(kept: number): Promise<void> {
    edits.keep(kept);
    controlShape(smooth.surface).reset();
    await replay();
  }

  function point(at: Place): void {
    face.value = at.patch;
    corner.value = `${at.corner}`;
  }

  function choose(): void {
    outcome.textContent = '';
    height.show(placeOf(smooth.surface, face.value, 0).bulge + REACH);
    show();
    fitSliders();
  }

  /** A face chosen by its number may be on the far side. */
  function seek(): void {
    choose();
    stage.camera.turnTo(normalOf(place.points));
    stage.keepView();
  }

  async function pull(): Promise<void> {
    const [{ before, after }, Edit] = timed(() => edits.pull(place, height.value, tilt.value));
    const share = (distance: number): string => `${((100 * distance) / place.size).toFixed(1)}%`;
    outcome.textContent = `The gap went from ${share(before)} to ${share(after)} of the face’s size.`;
    figures.set({ Edit });
    await tessellate();
    fitSliders();
  }

  async function tessellate(): Promise<void> {
    figures.set({ Tessellate: await smooth.tessellate(level.value), Triangles: smooth.triangles });
    show();
  }

  /** The chosen vertex with its normal, the point to pass near, and the hull. */
  function markItems(): Item[] {
    const { points, normal, size, bulge } = place;
    const scale = Math.min(size, 0.6 * stage.camera.radius);
    const parts: (Omit<Item, 'mesh'> & { mesh: Mesh })[] = [
      { mesh: ballAt(points[0], 0.06 * scale), colour: MARK },
      { mesh: arrowFrom(points[0], normal, 0.6 * scale), colour: MARK, faceted: true },
      { mesh: ballAt(pointOver(place, height.value), 0.05 * scale), colour: RED, inFront: height.value < bulge },
    ];
    const cells =
      hull.value === 'none' ? [] : cellsOf(hullOf(smooth.surface), hull.value === 'face' ? place.face : undefined);
    hullLegend(cells);
    parts.push(...cells.map(({ mesh, colour }) => ({ mesh, colour, glass: true })));
    return parts.map((part) => ({ ...part, mesh: new PlainMesh(part.mesh) }));
  }

  function show(): void {
    const { surface } = smooth;
    place = placeOf(surface, face.value, +corner.value);
    undoButton.disabled = resetButton.disabled = edits.count === 0;
    stage.show(...(compare.value ? [inputPanel(input, place.face)] : []), {
      title: scheme.value,
      detail: `Face ${place.face}, ${surface.kindNames[surface.faceKinds[place.patch]]} · vertex ${place.vertex}`,
      items: [{ ...paint(smooth), ...lines(), marked: place.patch }, ...markItems()],
    });
  }

  stage.onClick = (x, y, panel) =>
    act(
      context.step(() => {
        if (!picked) return;
        const { width, height } = stage.rectangles[panel];
        const isInput = compare.value && panel === 0;
        const seen = isInput ? (flat ??= buildSurface(picked.mesh, { scheme: 'pn', creaseAngle: 0 })) : smooth.surface;
        const hit = raycast(seen, ...stage.camera.ray(x, y, width / height));
        const at = hit && placeAt(smooth.surface, hit);
        if (!at) return;
        point(at);
        choose();
      }),
    );
  rebuild();
}
