import type { Mesh } from 'apatch';
import { SAMPLES, type Sample } from '../models/scans.js';
import type { Context } from '../page/context.js';
import type { Field } from '../page/controls.js';
import { count, milliseconds } from '../page/figures.js';
import { findFiles, isFileKey, keepFiles, nameOfKey } from '../page/file-store.js';
import { Errand, type Job } from '../page/job.js';
import { showWarning } from '../page/notice.js';
import { commandOf, literal } from '../page/recipe.js';
import type { Describe, ModelFiles, Result, Up } from '../page/result.js';
import { MESH_FILE } from '../parts/model-files.js';
import { subjectOf } from '../stage/camera.js';
import { PlainMesh } from '../stage/drawable.js';
import { CATEGORIES, STONE } from '../stage/palette.js';
import type { Panel } from '../stage/stage.js';
import type { ScanRequest, ScanResult } from '../workers/scans.js';
import { describe, numbersIn, plural, sentence, toSave, withSharpEdges } from './contours.js';
import { gridOf, isVolume, layoutIn, NUMBERS, type NumberType } from './scans-voxels.js';

const TYPES: Record<NumberType, string> = {
  uint8: 'Bytes (uint8)',
  uint16: '16 bits (uint16)',
  int16: '16 bits, signed (int16)',
  float32: 'Decimals (float32)',
};
const INSIDES = { above: 'Higher values', below: 'Lower values' };
const UPS = { y: 'y, as in glTF', z: 'z, as in CAD' };

/** The settings whose defaults depend on the file. */
interface Usual {
  size: string;
  type: NumberType;
  spacing: string;
  up: Up;
  solid: boolean;
}

/** The keys of the files that were opened in this scene. */
const opened = new Set<string>();

const brief = (value: number): number => +value.toPrecision(2);

function recipeOf({ name, grid }: ScanRequest, { options }: ScanResult): Pick<Result, 'code' | 'command'> {
  const head = (mesher: string): string =>
    `import { readFile } from 'node:fs/promises';\nimport { ${mesher} } from 'apatch/algebraic';`;
  const [read, made] = [`await readFile(${literal(name)})`, 'const { positions, normals, indices } ='];
  if (!grid) {
    const code = [
      head('fitPoints'),
      "import { readPoints } from 'apatch/io';\n",
      `const points = await readPoints(${read});`,
      `${made} fitPoints(points, ${literal(options)});`,
    ];
    return { code: code.join('\n'), command: commandOf('fit', name, options) };
  }
  const code = [
    `${head('meshVolume')}\n`,
    `const values = new ${NUMBERS[grid.type].name}(new Uint8Array(${read}).buffer);`,
    `const volume = { values, size: ${literal(grid.size)}, spacing: ${literal(grid.spacing)} };`,
    `${made} meshVolume(volume, ${literal(options)});`,
  ];
  return { code: code.join('\n') };
}

export function mount(context: Context): void {
  const { stage, figures, address } = context;
  let loaded: { key: string; files: ModelFiles } | undefined;
  let before: Panel;
  let after: { mesh: PlainMesh; detail: string };

  const remesh = context.job('Reading', mesh);
  const repaint = context.step(show);
  const spawn = (): Worker => new Worker(new URL('../workers/scans.ts', import.meta.url), { type: 'module' });
  const errand = new Errand<ScanRequest, ScanResult>(spawn, context.signal);

  const source = context.section('Scan');
  const listed = (): Record<string, string> =>
    Object.fromEntries([
      ...[...opened, address.get('scan')].filter(isFileKey).map((key) => [key, nameOfKey(key)] as const),
      ...Object.entries(SAMPLES).map(([name, { label }]) => [name, label] as const),
    ]);
  const choice = source.choice({
    key: 'scan',
    label: 'Data',
    options: listed(),
    groupOf: (key) => (isFileKey(key) ? 'Your files' : isVolume(SAMPLES[key].file) ? 'Volumes' : 'Point clouds'),
    initial: 'bunny',
    onChange: switchScan,
  });
  const sample = (): Sample | undefined => (isFileKey(choice.value) ? undefined : SAMPLES[choice.value]);
  const fileName = (): string => sample()?.file ?? nameOfKey(choice.value);
  const usual = (): Usual => ({
    ...layoutIn(fileName()),
    spacing: sample()?.spacing ?? '1',
    up: sample()?.up ?? (MESH_FILE.test(fileName()) ? 'y' : 'z'),
    solid: sample()?.solid ?? false,
  });
  const field = <Key extends keyof Usual>(key: Key, label: string): Field<Usual[Key]> => ({
    key,
    label,
    onChange: remesh,
    get initial() {
      return usual()[key];
    },
  });
  source.files({ label: 'Open or drop your own…', dropsUntil: context.signal }, (files) =>
    context.task('Reading', (job) => open(job, files)),
  );
  const note = source.note();
  const up = source.choice(Object.assign(field('up', 'Up axis'), { options: UPS }));

  const volume = context.section('Volume');
  const size = volume.text(field('size', 'Voxels'));
  const type = volume.choice(Object.assign(field('type', 'Numbers'), { options: TYPES }));
  const spacing = volume.text(field('spacing', 'Spacing'));
  const value = volume.text({ key: 'value', label: 'Surface at', initial: '', onChange: remesh });
  value.row.querySelector('textarea')!.placeholder = 'half way';
  const aboutValues = volume.note();
  const inside = volume.choice({
    key: 'inside',
    label: 'Inside',
    options: INSIDES,
    initial: 'above',
    onChange: remesh,
  });

  const surface = context.section('Surface');
  const solid = surface.toggle(field('solid', 'Solid: close every opening'));
  const tolerance = surface.length({ key: 'tolerance', label: 'Tolerance', initial: 0, onChange: remesh });
  const aboutTolerance = surface.note();
  const lines = surface.toggle({ key: 'lines', label: 'Draw the edges', initial: false, onChange: repaint });

  async function open(job: Job, given: File[]): Promise<void> {
    const keys = [];
    for (const file of given) {
      const bytes = new Uint8Array(await file.arrayBuffer());
      const { key, isSafe } = await keepFiles({ main: file.name, bytes: { [file.name]: bytes } });
      job.signal.throwIfAborted();
      if (!isSafe) showWarning(`This browser would not store ${file.name}, so after a reload you must open it again.`);
      opened.add(key);
      keys.push(key);
    }
    if (keys.length > 1) showWarning(`This is ${given[0].name}. The others are in the Data list.`);
    choice.offer(listed());
    // A file that a link asked for keeps the link's settings.
    if (keys[0] === choice.value) return remesh();
    address.branch();
    choice.value = keys[0];
    switchScan();
  }

  function switchScan(): void {
    ({ up: up.value, size: size.value, type: type.value, spacing: spacing.value, solid: solid.value } = usual());
    [value.value, inside.value] = ['', 'above'];
    // A length in one scan's units means nothing in another's.
    if (typeof tolerance.value === 'number') tolerance.value = 0;
    stage.resetView();
    address.flush();
    remesh();
  }

  async function load(): Promise<ModelFiles> {
    const [key, made] = [choice.value, sample()];
    if (loaded?.key === key) return loaded.files;
    const files = made ? { main: made.file, bytes: { [made.file]: await made.make() } } : await findFiles(key);
    return (loaded = { key, files }).files;
  }

  function requestOf({ main: name, bytes: { [name]: bytes } }: ModelFiles): ScanRequest {
    const request = { name, bytes, inside: inside.value, solid: solid.value, tolerance: tolerance.value };
    if (!isVolume(name)) return request;
    const level = numbersIn(value.value, 0, 1);
    if (!level) throw new Error(`“Surface at” takes one number, not “${value.value}”.`);
    return { ...request, value: level[0], grid: gridOf(bytes.length, size.value, spacing.value, type.value) };
  }

  async function mesh(job: Job): Promise<Describe> {
    volume.root.hidden = !isVolume(fileName());
    up.row.hidden = !!sample();
    const formats = 'Points as PLY, OBJ, XYZ or CSV, or voxels as a .raw file.';
    note.textContent = [formats, sample()?.credit].filter(Boolean).join('\n');
    aboutValues.textContent = '';
    aboutTolerance.textContent = 'How far a triangle may be from the surface. With 0 it is chosen for you.';
    const files = await load();
    const request = requestOf(files);
    const start = performance.now();
    const result = await errand.run(job, request);
    const { mesh, input, range, noise = 0, outliers = 0 } = result;
    const warnings = mesh.report.warnings.map(sentence);
    if (range) aboutValues.textContent = `The values run from ${range.map((x) => +x.toPrecision(6)).join(' to ')}.`;
    if (mesh.indices.length === 0) throw new Error(warnings.join(' '));
    tolerance.measure(result.diagonal);
    if (!result.options.tolerance) aboutTolerance.append(` Here it is ${brief(mesh.report.tolerance)}.`);
    if (range && solid.value && !mesh.report.isCut)
      job.warn('The surface does not reach the volume’s border, so it needs no caps.');

    // The view works in float32, and a survey may lie kilometres from its origin.
    const { min } = subjectOf(mesh).bounds;
    const near = <Given extends Mesh>(given: Given): Given => ({
      ...given,
      positions: Float64Array.from(given.positions, (x, i) => x - min[i % 3]),
    });
    const drawn = withSharpEdges(near(mesh));
    before = {
      title: range ? 'Voxels' : 'Points',
      detail: request.grid?.size.join(' × ') ?? plural(result.count, 'point'),
      items: input.positions.length > 0 ? [{ mesh: new PlainMesh(near(input)), colour: STONE, dots: !range }] : [],
    };
    after = { mesh: new PlainMesh(drawn), detail: describe(mesh.report) };
    stage.frame({
      ...subjectOf(drawn),
      up: up.value,
      ...(up.value === 'y' ? { yaw: -0.2, pitch: 0.15 } : { pitch: 0.6 }),
    });
    figures.clear();
    figures.set({ Triangles: mesh.indices.length / 3 });
    if (!range) figures.set({ Noise: `${brief(noise)}`, 'Stray points': count(outliers) });
    figures.set({ Mesh: milliseconds(performance.now() - start) });
    show();
    const name = files.main.replace(/\.\w+$/, '');
    return () => ({
      name: `${name}-surface`,
      input: { name, mesh: input, origin: [0, 0, 0], up: up.value, files, isOwn: !sample(), warnings },
      mesh: () => toSave(mesh),
      ...recipeOf(request, result),
    });
  }

  function show(): void {
    const item = { mesh: after.mesh, backColour: CATEGORIES[1], patchLines: lines.value };
    stage.show(before, { title: 'Surface', detail: after.detail, items: [item] });
  }

  remesh();
}
