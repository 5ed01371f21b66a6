import { unpackSurface } from 'apatch';
import type { Context } from '../page/context.js';
import { milliseconds } from '../page/figures.js';
import { Errand, type Job } from '../page/job.js';
import { flagsOf, literal, shellWord } from '../page/recipe.js';
import type { Describe, Result } from '../page/result.js';
import { LiveSurface } from '../parts/live-surface.js';
import { levelSlider } from '../parts/looks.js';
import { subjectOf } from '../stage/camera.js';
import { PlainMesh } from '../stage/drawable.js';
import { CATEGORIES } from '../stage/palette.js';
import type { Item } from '../stage/renderer.js';
import type { EquationRequest, EquationResult } from '../workers/equations.js';
import { describe, inUnits, numbersIn, sentence, toSave, withSharpEdges } from './contours.js';
import { PRESETS } from './equations-presets.js';

const LABELS: Record<string, string> = {
  ...Object.fromEntries(Object.entries(PRESETS).map(([name, { label }]) => [name, label])),
  own: 'Your own',
};
const FIRST = PRESETS.torus;

function parseBox(text: string): { box: number | number[]; diagonal: number } {
  const given = numbersIn(text, 1, 6) ?? [0];
  const sides = [0, 1, 2].map((k) => (given.length === 1 ? 2 * given[0] : given[k + 3] - given[k]));
  if (sides.every((side) => side > 0))
    return { box: given.length === 1 ? given[0] : given, diagonal: Math.hypot(...sides) };
  throw new Error(
    `Box takes one number, such as 2 for −2 to 2, or the lowest x, y and z and then the highest, not “${text}”.`,
  );
}

function parseConstants(text: string): Record<string, string> | undefined {
  if (!text.trim()) return undefined;
  // A comma in a value, as in max(1, 2), is followed by no name and equals sign.
  const pairs = text.split(/[,;\n](?=[^,;=]*=)/).map((pair) => pair.split('=').map((part) => part.trim()));
  const constants = Object.fromEntries(pairs) as Record<string, string>;
  const isSound = pairs.every((pair) => pair.length === 2 && pair.every(Boolean));
  if (isSound && Object.keys(constants).length === pairs.length) return constants;
  throw new Error(`Constants takes each name once, with its value, such as R = 1, r = 0.4, not “${text}”.`);
}

function recipeOf({ equation, options, goal }: EquationRequest, level: number): Pick<Result, 'code' | 'command'> {
  const [mesher, verb] = typeof equation === 'string' ? ['meshImplicit', 'implicit'] : ['meshRational', 'rational'];
  const imported = `import { ${mesher} } from 'apatch/algebraic';`;
  const call = `${mesher}(${literal(equation)}, ${literal(options)});`;
  if (goal) {
    const code = [
      "import { tessellate } from 'apatch';",
      imported,
      "import { approximateSurface } from 'apatch/approximate';\n",
      `const { source } = ${call}`,
      `const { surface } = approximateSurface(source, ${literal(goal)});`,
      `const { positions, normals, indices } = tessellate(surface, ${literal({ level })});`,
    ];
    return { code: code.join('\n') };
  }
  const { constants = {}, ...flags } = options;
  const lets = Object.entries(constants).map(([name, value]) => flagsOf({ let: `${name}=${value}` }));
  const texts = typeof equation === 'string' ? [equation] : [...equation, '1'].slice(0, 4);
  return {
    code: `${imported}\n\nconst { positions, normals, indices } = ${call}`,
    command: ['npx apatch', verb, ...texts.map(shellWord), flagsOf(flags), ...lets].join(' '),
  };
}

export function mount(context: Context): void {
  const { stage, figures } = context;
  let triangles: PlainMesh | undefined;
  const patches = new LiveSurface(context);
  let caption: { title: string; detail: string };

  const remesh = context.job('Meshing', mesh);
  const repaint = context.step(show);
  const spawn = (): Worker => new Worker(new URL('../workers/equations.ts', import.meta.url), { type: 'module' });
  const errand = new Errand<EquationRequest, EquationResult>(spawn, context.signal);

  const typed = context.section('Equation');
  const preset = typed.choice({
    key: 'preset',
    label: 'Example',
    options: LABELS,
    groupOf: (name) => PRESETS[name]?.group,
    initial: 'torus',
    transient: true,
    onChange: pick,
  });
  const text = typed.text({ key: 'equation', label: 'Equation', initial: FIRST.text, onChange: remesh });
  typed.note('Use x, y, z and functions such as sin, exp and sqrt. min joins shapes, and max keeps what they share.');
  const constants = typed.text({ key: 'let', label: 'Constants', initial: '', onChange: remesh });
  constants.row.querySelector('textarea')!.placeholder = 'such as R = 1, r = 0.4';
  const box = typed.text({ key: 'box', label: 'Box', initial: FIRST.box, onChange: remesh });
  typed.note('Where to look: 2 is the cube from −2 to 2. Or give the lowest x, y and z, then the highest.');
  const solid = typed.toggle({ key: 'solid', label: 'Solid: cap it at the box', initial: false, onChange: remesh });
  const aboutSolid = typed.note();
  typed.buttons({ Mesh: remesh });
  const fine = context.section('Triangles');
  const tolerance = fine.length({ key: 'tolerance', label: 'Tolerance', initial: '0.06%', onChange: remesh });
  fine.note('How far the result may be from the true surface, in units or as a share of the box’s diagonal.');
  const asPatches = fine.toggle({
    key: 'patches',
    label: 'Make curved patches first',
    initial: false,
    onChange: remesh,
  });
  const level = levelSlider(fine, 4, repaint, 16);
  const lines = fine.toggle({ key: 'lines', label: 'Draw the edges', initial: true, onChange: repaint });

  function pick(): void {
    const picked = PRESETS[preset.value];
    if (!picked) return text.row.querySelector('textarea')!.select();
    [box.value, text.value, constants.value, solid.value] = [picked.box, picked.text, picked.constants, picked.solid];
    remesh();
  }

  function requestOf(): EquationRequest {
    const isRational = text.value.includes(';');
    solid.disable(isRational && 'Only an equation in x, y and z has an inside.');
    const { box: bounds, diagonal } = parseBox(box.value);
    tolerance.measure(diagonal);
    const distance = inUnits(tolerance.value, diagonal);
    const options = {
      box: bounds,
      // Patches start from the coarsest mesh that has the right topology.
      tolerance: asPatches.value ? +(diagonal / 4).toPrecision(2) : distance,
      constants: parseConstants(constants.value),
      ...(solid.value && !isRational && { solid: true }),
    };
    return {
      equation: isRational ? text.value.split(';').map((part) => part.trim()) : text.value,
      options,
      goal: asPatches.value ? { tolerance: distance, featureSize: +(diagonal / 28).toPrecision(2) } : undefined,
    };
  }

  async function mesh(job: Job): Promise<Describe> {
    const name = Object.keys(PRESETS).find((key) => PRESETS[key].text === text.value);
    preset.value = name ?? 'own';
    level.disable(!asPatches.value && 'Only curved patches have a level. Lower the tolerance for more triangles.');
    aboutSolid.textContent = '';
    const request = requestOf();
    const { mesh, network, time } = await errand.run(job, request);
    const { report } = mesh;
    const warnings = [...report.warnings, ...(network?.converged === false ? [network.message] : [])].map(sentence);
    if (mesh.indices.length === 0) {
      const found = report.singularPoints.length + report.singularCurves.length > 0 ? `, only ${describe(report)}` : '';
      throw new Error([`The surface has no area inside the box${found}.`, ...warnings].join(' '));
    }
    if (request.options.solid && !report.isCut)
      aboutSolid.textContent = 'The surface does not reach the box, so it needs no caps.';
    caption = { title: LABELS[preset.value], detail: describe(report) };
    triangles = network ? undefined : new PlainMesh(withSharpEdges(mesh));
    if (network) patches.upload(unpackSurface(network.surface));
    else patches.clear();
    stage.frame({ ...subjectOf(mesh), up: 'z', yaw: 2.7, pitch: 0.5 });
    figures.clear();
    figures.set({ ...(network && { Patches: network.levels.length }), Triangles: mesh.indices.length / 3 });
    figures.set({ Mesh: milliseconds(time) });
    await show();
    return () => ({
      name: name ?? 'equation',
      up: 'z',
      warnings,
      mesh: (job) => (network ? patches.whole(job, level.value) : toSave(mesh)),
      ...recipeOf(request, level.value),
    });
  }

  async function show(): Promise<void> {
    const look = { backColour: CATEGORIES[1], patchLines: lines.value };
    const items: Item[] = triangles ? [{ ...look, mesh: triangles, level: 1 }] : [];
    if (patches.isReady) {
      figures.set({ Tessellate: await patches.tessellate(level.value), Triangles: patches.triangles });
      items.push({ ...look, mesh: patches.mesh, level: patches.level });
    }
    stage.show({ ...caption, items });
  }

  remesh();
}
