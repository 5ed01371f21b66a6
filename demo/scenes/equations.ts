import { unpackSurface, type Mesh } from 'apatch';
import type { EquationReport } from 'apatch/algebraic';
import type { Context } from '../page/context.js';
import { count, milliseconds } from '../page/figures.js';
import { Errand, type Job } from '../page/job.js';
import type { Describe } from '../page/result.js';
import { LiveSurface } from '../parts/live-surface.js';
import { levelSlider } from '../parts/looks.js';
import { subjectOf } from '../stage/camera.js';
import { PlainMesh } from '../stage/drawable.js';
import { CATEGORIES } from '../stage/palette.js';
import type { Item } from '../stage/renderer.js';
import type { EquationRequest, EquationResult } from '../workers/equations.js';

/** Label, box and text. The rational ones are those of Bajaj, "Polynomial Surface Patch Representations". */
const PRESETS: Record<string, [string, number, string]> = {
  torus: ['Torus', 2, '(x² + y² + z² + 0.84)² = 4(x² + y²)'],
  quartic: ['Quartic of genus 5', 3, 'x⁴ − 5x² + y⁴ − 5y² + z⁴ − 5z² + 11.8'],
  eight: ['Double torus', 1.5, '(x²(1 − x²) − y²)² + z² = 0.01'],
  close: ['Spheres 0.001 apart', 2.5, '((x − 1.0005)² + y² + z² − 1)((x + 1.0005)² + y² + z² − 1)'],
  cone: ['Cone', 1, 'x² + y² = 0.7z²'],
  cayley: ['Cayley’s cubic', 2, 'x² + y² + z² + 2xyz = 1'],
  gyroid: ['Gyroid', 6.3, 'sin(x)cos(y) + sin(y)cos(z) + sin(z)cos(x)'],
  die: ['Drilled die', 1.5, 'max(|x|, |y|, |z|, hypot(x, y, z) − 0.35, 1.5 − hypot(x, y)) = 1'],
  sphere: ['Rational sphere', 2, '2s; 2t; 1 − s² − t²; 1 + s² + t²'],
  hyperboloid: ['Rational hyperboloid', 3, '4s; 4t; 5t² + 6st + 5s² − 2t − 2s + 1; 5t² + 6st + 5s² − 1'],
  cubic: ['Rational cubic', 5, 't³ − t + s³ − s² + 1; 2t³ − t² − s²t + 2s³ + 2; −st − s³; t³ + s³ + 1'],
  steiner: ['Steiner’s surface', 1.5, '2st; 2s; 2t; 1 + s² + t²'],
  elbow: [
    'Cubic elbow',
    6,
    '4t² + (s² + 6s + 4)t − 4s − 8; 4t² − (s² + 6s + 20)t + 2s² + 8s + 16; (2s + 6)t² − (4s + 12)t − s² − 4s; 2t² − 4t + s² + 4s + 8',
  ],
};
const LABELS = Object.fromEntries(Object.entries(PRESETS).map(([name, [label]]) => [name, label]));
const [, FIRST_BOX, FIRST_TEXT] = PRESETS.torus;

function describe({ components, singularPoints, singularCurves, basePoints }: EquationReport): string {
  const euler = components.reduce((sum, part) => sum + part.eulerCharacteristic, 0);
  const counts = Object.entries({
    part: components.length,
    'boundary loop': components.reduce((sum, part) => sum + part.boundaryLoops, 0),
    'singular point': singularPoints.length,
    'singular curve': singularCurves.length,
    'base point': basePoints.length,
  }).flatMap(([name, n]) => (n > 0 ? `${count(n)} ${name}${n > 1 ? 's' : ''}` : []));
  return [...counts, ...(components.length > 0 ? [`χ = ${euler}`] : [])].join(' · ');
}

/** A vertex on a crease has no normal. Each of its faces gets a copy, with the face's own. */
function withSharpEdges(mesh: EquationResult['mesh']): Mesh {
  const [positions, normals] = [[...mesh.positions], [...mesh.normals]];
  const pointOf = (v: number): number[] => positions.slice(3 * v, 3 * v + 3);
  const indices = mesh.indices.map((v, corner) => {
    if (normals[3 * v] || normals[3 * v + 1] || normals[3 * v + 2]) return v;
    const first = corner - (corner % 3);
    const [a, b, c] = [0, 1, 2].map((k) => pointOf(mesh.indices[first + k]));
    const minor = (j: number, k: number): number => (b[j] - a[j]) * (c[k] - a[k]) - (b[k] - a[k]) * (c[j] - a[j]);
    const area = [minor(1, 2), minor(2, 0), minor(0, 1)];
    normals.push(...area.map((x) => x / Math.hypot(...area)));
    return positions.push(...pointOf(v)) / 3 - 1;
  });
  return { positions, normals, indices };
}

export function mount(context: Context): void {
  const { stage, figures } = context;
  let triangles: PlainMesh | undefined;
  const patches = new LiveSurface(context);
  let shown: (EquationResult & { title: string }) | undefined;

  const remesh = context.job('Meshing', mesh);
  const repaint = context.step(show);

  const typed = context.section('Equation');
  const options: Record<string, string> = { ...LABELS, own: 'Your own' };
  const preset = typed.choice({
    key: 'preset',
    label: 'Preset',
    options,
    initial: 'torus',
    transient: true,
    onChange: pick,
  });
  const text = typed.text({ key: 'equation', label: 'Text', initial: FIRST_TEXT, onChange: remesh });
  typed.note('Any equation in x, y, z, or polynomials X; Y; Z; W in s, t.');
  const box = typed.slider({
    key: 'box',
    label: 'Box',
    min: 0.5,
    max: 10,
    step: 0.1,
    initial: FIRST_BOX,
    format: (x) => `±${x}`,
    onChange: remesh,
  });
  const fineness = typed.slider({
    key: 'fineness',
    label: 'Tolerance',
    min: 7,
    max: 14,
    initial: 10,
    format: (x) => `1/${2 ** x}`,
    onChange: remesh,
  });
  const solid = typed.toggle({ key: 'solid', label: 'Close at the box', initial: false, onChange: remesh });
  typed.buttons({ Mesh: remesh });
  const spawn = (): Worker => new Worker(new URL('../workers/equations.ts', import.meta.url), { type: 'module' });
  const errand = new Errand<EquationRequest, EquationResult>(spawn, context.signal);
  const display = context.section('Display');
  const asPatches = display.toggle({ key: 'patches', label: 'As cubic patches', initial: false, onChange: remesh });
  const level = levelSlider(display, 4, repaint, 16);
  const lines = display.toggle({ key: 'lines', label: 'Draw the edges', initial: true, onChange: repaint });

  function pick(): void {
    if (preset.value === 'own') return;
    [, box.value, text.value] = PRESETS[preset.value];
    remesh();
  }

  async function mesh(job: Job): Promise<Describe> {
    const name = Object.keys(PRESETS).find((key) => PRESETS[key][2] === text.value);
    preset.value = name ?? 'own';
    level.row.hidden = !asPatches.value;
    const isRational = (solid.row.hidden = text.value.includes(';'));
    const request = {
      equation: isRational ? text.value.split(';').map((part) => part.trim()) : text.value,
      box: box.value,
      tolerance: (2 * box.value) / 2 ** fineness.value,
      solid: solid.value,
      asPatches: asPatches.value,
    };
    const result = await errand.run(job, request);
    const { mesh, network, time } = (shown = { ...result, title: options[name ?? 'own'] });
    const isEmpty = mesh.indices.length === 0;
    triangles = isEmpty || network ? undefined : new PlainMesh(withSharpEdges(mesh));
    if (network) patches.upload(unpackSurface(network.surface));
    else patches.clear();
    const warnings = [...mesh.report.warnings, ...(network?.converged === false ? [network.message] : [])];
    if (isEmpty) warnings.push('The surface has no area inside the box.');
    else stage.frame({ ...subjectOf(mesh), up: 'z', yaw: 2.7, pitch: 0.5 });
    figures.clear();
    figures.set({ ...(network && { Patches: network.levels.length }), Triangles: mesh.indices.length / 3 });
    figures.set({ Mesh: milliseconds(time) });
    await show();
    if (isEmpty) warnings.forEach(job.warn);
    return () =>
      isEmpty
        ? []
        : { name: 'equation', up: 'z', warnings, mesh: (job) => (network ? patches.whole(job, level.value) : mesh) };
  }

  async function show(): Promise<void> {
    if (!shown) return;
    const look = { backColour: CATEGORIES[1], patchLines: lines.value };
    const items: Item[] = triangles ? [{ ...look, mesh: triangles, level: 1 }] : [];
    if (patches.isReady) {
      figures.set({ Tessellate: await patches.tessellate(level.value), Triangles: patches.triangles });
      items.push({ ...look, mesh: patches.mesh, level: patches.level });
    }
    stage.show({ title: shown.title, detail: describe(shown.mesh.report), items });
  }

  remesh();
}
