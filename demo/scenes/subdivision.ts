import type { BuildOptions, Mesh } from 'apatch';
import { vec3 } from 'gl-matrix';
import { models, type Model } from '../models/catalogue.js';
import type { Context } from '../page/context.js';
import { act } from '../page/controls.js';
import { count } from '../page/figures.js';
import type { Job } from '../page/job.js';
import { codeOf, commandOf, literal, smoothed } from '../page/recipe.js';
import type { Describe, Result } from '../page/result.js';
import { colourChoice } from '../parts/colours.js';
import { EditLog, type Edit } from '../parts/edit-log.js';
import { LiveSurface } from '../parts/live-surface.js';
import { levelSlider, linesChoice } from '../parts/looks.js';
import { modelPicker, type Picked } from '../parts/model-picker.js';
import { nameOf } from '../parts/scheme-choice.js';
import { Cage, SHARPEST, type Sharpness } from './subdivision-cage.js';
import { partAt, Wires, type Selection } from './subdivision-wires.js';

const SCHEMES = { 'catmull-clark': `${nameOf('catmull-clark')} (catmull-clark)`, loop: `${nameOf('loop')} (loop)` };
const PARTS = { edge: 'One edge', loop: 'An edge and its loop', vertex: 'A vertex' };

const cube = (): Mesh => ({
  positions: [0, 1, 2, 3, 4, 5, 6, 7].flatMap((corner) => [1, 2, 4].map((bit) => (corner & bit ? 1 : -1))),
  indices: [0, 2, 3, 1, 4, 5, 7, 6, 0, 1, 5, 4, 2, 6, 7, 3, 0, 4, 6, 2, 1, 3, 7, 5],
  faceSizes: [4, 4, 4, 4, 4, 4],
});
const { stool, ...others } = models;
const catalogue: Record<string, Model> = { stool, cube: { label: 'Cube', load: cube, up: 'z' }, ...others };

const wordsFor = (sharpness: number): string => (sharpness < SHARPEST ? `${+sharpness.toFixed(2)}` : 'sharp');

export function mount(context: Context): void {
  const { stage, figures, address } = context;
  const smooth = new LiveSurface(context);
  let picked: Picked, cage: Cage, sharpness: Sharpness, wires: Wires;
  /** What the cage was made from, beside the mesh. */
  let cageSettings = '';
  /** Whether the number on show counts vertices. */
  let countsVertices = false;

  const rebuild = context.job('Subdividing', build);
  const [refill, repaint] = [tessellate, show].map((change) => context.step(change));

  const pick = modelPicker(context, 'stool', rebuild, { isCage: () => true, catalogue });
  const marking = context.section('Crease');
  const part = marking.choice({ key: 'part', label: 'Chosen', options: PARTS, initial: 'edge', onChange: changePart });
  const number = marking.index({ key: 'number', label: 'Number', initial: -1, onChange: context.step(seek) });
  const slider = marking.slider({
    key: 'sharpness',
    label: 'Sharpness',
    min: 0,
    max: SHARPEST,
    step: 0.25,
    initial: 0,
    transient: true,
    format: wordsFor,
    follow: chosenSharpness,
    onChange: sharpen,
    onCommit: () => log.end(),
  });
  marking.note('0 is smooth, 1 a soft ridge, 3 a tight fillet, and the slider’s end a true crease.');
  const legend = marking.legend();
  const log = new EditLog(context, rebuild);
  // A drag that ends where it began commits nothing.
  slider.row.addEventListener('pointerup', () => log.end());

  const settings = context.section('Surface');
  const scheme = settings.choice({
    key: 'scheme',
    label: 'Method',
    options: SCHEMES,
    initial: 'catmull-clark',
    onChange: rebuild,
  });
  const level = levelSlider(settings, 12, refill);
  const howTo = settings.note();
  const display = context.section('Display');
  const paint = colourChoice(display, 'shaded', repaint);
  const lines = linesChoice(display, 'none', repaint);
  const showsCage = display.toggle({ key: 'cage', label: 'Show the cage', initial: true, onChange: repaint });

  function selection(): Selection {
    const { value } = number;
    if (part.value === 'vertex') return { edges: [], vertices: [value] };
    return { edges: part.value === 'loop' ? cage.loopThrough(value) : [value], vertices: [] };
  }

  function chosenSharpness(): number {
    if (part.value === 'vertex') return sharpness.vertices[number.value];
    return cage.isAlwaysSharp(number.value) ? SHARPEST : sharpness.edges[number.value];
  }

  function whyFixed(): string | false {
    if (part.value !== 'vertex')
      return cage.isAlwaysSharp(number.value) && 'A border, or an edge of more than two faces, is always sharp.';
    const spokes = cage.spokes[number.value];
    const sharp = spokes.filter((edge) => cage.isAlwaysSharp(edge) || sharpness.edges[edge] === SHARPEST);
    const isLone = spokes.length === 2 && spokes.every((edge) => cage.sides[edge].length === 1);
    return (sharp.length > 2 || isLone) && 'Its sharp edges already make this vertex a corner.';
  }

  function sharpen(): void {
    if (!cage) return;
    const { edges, vertices } = selection();
    const sources = [...edges.flatMap((edge) => cage.pairOf(edge)), ...vertices.map((vertex) => cage.sources[vertex])];
    const edit: Edit = [edges.length > 0 ? 'edges' : 'vertex', slider.value, ...sources];
    const isSamePart = (other: Edit): boolean => other.with(1, slider.value).join() === edit.join();
    log.change([...log.list.filter((other) => !isSamePart(other)), edit]);
  }

  async function build(job: Job): Promise<Describe> {
    const wanted = await pick(job);
    const { mesh, subject } = wanted;
    const settings = JSON.stringify([scheme.value, wanted.options]);
    const isOtherModel = !!picked && picked.mesh !== mesh;
    if (isOtherModel || settings !== cageSettings) {
      const next = await Cage.of(job, wanted, scheme.value);
      // The two schemes number the edges differently.
      const pair = cage && part.value !== 'vertex' && number.value in cage.ends && cage.pairOf(number.value);
      const kept = pair && next.edgeBetween(pair[0], pair[1]);
      [picked, cage, cageSettings] = [wanted, next, settings];
      limitNumber();
      if (isOtherModel) address.set('number', undefined);
      else if (typeof kept === 'number') number.value = kept;
    }
    picked = wanted;
    log.open(picked);
    sharpness = cage.sharpnessAfter(log.list);
    if (sharpness.strays > 0)
      job.warn(`This cage lacks a part that ${count(sharpness.strays)} of your edits name. Those edits are kept.`);
    // The marks hold what the angle found, so that an edit can soften that too.
    const marks = log.list.length > 0 ? cage.marksOf(sharpness) : undefined;
    const options = { scheme: scheme.value, ...picked.options, ...(marks && { creaseAngle: undefined }) };
    const { Build } = await smooth.build(job, { ...mesh, ...(marks && { corners: undefined, ...marks }) }, options);
    howTo.textContent = marks
      ? 'The command reads your creases from the cage: choose that under Result, and save it as OBJ.'
      : '';
    stage.frame(subject);
    wires = new Wires(cage, sharpness, stage.camera.radius);
    figures.set({ Polygons: cage.polygons.polygonStarts.length - 1, Triangles: '', Build });
    if (address.get('number') === undefined) chooseInSight();
    await tessellate();
    return () => describe(options, marks);
  }

  function describe(build: BuildOptions, marks?: ReturnType<Cage['marksOf']>): Result[] {
    const [name, cageName] = [`${picked.name}-subdivided`, `${picked.name}-cage`];
    const sampling = { level: level.value };
    const { creases, corners } = marks ?? cage.marksOf(sharpness);
    const marked = [
      `const creases = ${literal(creases)};`,
      ...(corners ? [`const corners = ${literal(corners)};`] : []),
      `const cage = { ...mesh, creases${corners ? ', corners' : picked.mesh.corners ? ', corners: undefined' : ''} };`,
    ];
    const edited = (): Result => ({
      name,
      input: picked,
      mesh: (job) => smooth.whole(job, sampling.level),
      code: codeOf(
        picked,
        { apatch: 'buildSurface, tessellate' },
        ...marked,
        `const surface = buildSurface(cage, ${literal(build)});`,
        `const { positions, normals, indices } = tessellate(surface, ${literal(sampling)});`,
      ),
      command: commandOf('smooth', `${cageName}.obj`, { scheme: build.scheme, ...sampling }),
    });
    return [
      { ...(marks ? edited() : smoothed(name, picked, { build, sampling })), label: 'The smooth surface' },
      {
        name: cageName,
        label: 'The cage: OBJ keeps its creases',
        input: picked,
        mesh: () => cage.toModel(sharpness, build.scheme === 'loop'),
        code: codeOf(picked, {}, ...marked),
      },
    ];
  }

  /** From an edge to its end, or from a vertex to one of its edges. */
  function changePart(): void {
    if (!cage) return;
    const [before, wasVertex] = [number.value, countsVertices];
    limitNumber();
    if (wasVertex !== countsVertices) number.value = (wasVertex ? cage.spokes : cage.ends)[before][0];
    repaint();
  }

  function limitNumber(): void {
    countsVertices = part.value === 'vertex';
    number.limit(0, (countsVertices ? cage.sources : cage.ends).length - 1);
    number.show(number.value);
  }

  /** The edge nearest to the eye, or its end. */
  function chooseInSight(): void {
    const [eye] = stage.camera.ray(0, 0, 1);
    const far = cage.ends.map(([a, b]) => vec3.distance(eye, vec3.lerp([], cage.pointOf(a), cage.pointOf(b), 0.5)));
    const edge = far.reduce((best, distance, i) => (distance < far[best] ? i : best), 0);
    number.value = part.value === 'vertex' ? cage.ends[edge][0] : edge;
  }

  /** A part chosen by its number may be on the far side. */
  function seek(): void {
    show();
    const [a, b = a] = part.value === 'vertex' ? [number.value] : cage.ends[number.value];
    const middle = vec3.lerp([], cage.pointOf(a), cage.pointOf(b), 0.5);
    stage.camera.turnTo(vec3.normalize(middle, vec3.subtract(middle, middle, stage.camera.centre)));
    stage.keepView();
  }

  async function tessellate(): Promise<void> {
    figures.set({ Tessellate: await smooth.tessellate(level.value), Triangles: smooth.triangles });
    show();
  }

  function show(): void {
    const chosen = selection();
    slider.disable(whyFixed());
    legend(wires.legend);
    const sources = part.value === 'vertex' ? [cage.sources[number.value]] : cage.pairOf(number.value);
    const more = chosen.edges.length > 1 ? `, and ${count(chosen.edges.length - 1)} more in its loop` : '';
    stage.show({
      title: part.value === 'vertex' ? `Vertex ${sources[0]}` : `Edge from vertex ${sources.join(' to ')}${more}`,
      detail: `Sharpness: ${wordsFor(chosenSharpness())}. Click another edge or vertex.`,
      items: [{ ...paint(smooth), ...lines() }, ...(showsCage.value ? [...wires.items, ...wires.mark(chosen)] : [])],
    });
  }

  stage.onClick = (x, y) =>
    act(
      context.step(() => {
        const found = partAt(stage, cage, smooth.surface, x, y);
        if (!found) return;
        const { edge, vertex } = found;
        if (vertex !== undefined || part.value === 'vertex') part.value = vertex === undefined ? 'edge' : 'vertex';
        limitNumber();
        number.value = vertex ?? edge;
        showsCage.value = true;
        show();
      }),
    );
  rebuild();
}
