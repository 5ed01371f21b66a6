// The Shells scene's first method: a smooth wall, and the layers inside it.
import { tessellate, type Mesh } from 'apatch';
import { buildShellAsync, type Shell, type ShellReport } from 'apatch/shell';
import type { Swatch } from '../page/controls.js';
import { count, milliseconds } from '../page/figures.js';
import { literal } from '../page/recipe.js';
import type { Result } from '../page/result.js';
import { LiveSurface } from '../parts/live-surface.js';
import { BANDS, bandsOf } from '../parts/looks.js';
import { PlainMesh } from '../stage/drawable.js';
import { CATEGORIES, channels, packed } from '../stage/palette.js';
import type { Item } from '../stage/renderer.js';
import { plural } from './contours.js';
import type { Bench, Method } from './shell-method.js';

const [CLAY, BLUE, PALE, RED, GREEN, VIOLET] = CATEGORIES;
const KIND_COLOURS: Record<string, string> = { triangle: CLAY, quad: BLUE, flat: VIOLET, folded: RED, rim: PALE };
/** How far the layer stands out of the cut, as a share of the model's depth. */
const OVERHANG = 0.1;
/** The cut face is found on the CPU, from about this many triangles at most. */
const SECTION_BUDGET = 400_000;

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

/** What to know before printing it. */
function warningsOf({ thinned, folded, overlaps }: ShellReport): string[] {
  const least = +(100 * thinned[0]?.share).toPrecision(2);
  const warnings = [
    thinned.length > 0 &&
      `The wall was thinned at ${plural(thinned.length, 'point')}, at worst to ${least}% of the thickness.`,
    folded.length > 0 && `It folds over itself in ${plural(folded.length, 'place')}.`,
    overlaps.length > 0 && `Walls pass through each other in ${plural(overlaps.length, 'place')}.`,
  ].filter(Boolean);
  const marks = thinned.length + folded.length > 0 ? ' See the red dots.' : '';
  return warnings.length > 0 ? [`${warnings.join(' ')}${marks} Hollowing a closed model avoids this.`] : [];
}

export function layering({ context, rebuild, repaint, level, recipe }: Bench): Method {
  const { figures } = context;
  const [solid, contour] = [new LiveSurface(context), new LiveSurface(context)];
  let shell: Shell;
  let middle: Shell;
  let walls: Mesh | undefined;
  let kinds: Uint32Array;
  let thinSpots: Item[];

  const reslide = context.step(async () => {
    await slide();
    repaint();
  });
  const shape = context.section('Shell');
  const sides = { both: 'Half each way', inward: 'Inward', outward: 'Outward' };
  const side = shape.choice({ key: 'side', label: 'Side', options: sides, initial: 'both', onChange: rebuild });
  const layer = shape.slider({
    key: 'layer',
    label: 'Layer',
    min: -1,
    max: 1,
    step: 0.05,
    initial: 0,
    onChange: reslide,
  });
  shape.note('A smooth sheet inside the wall, from −1 on its inner side to 1 on its outer.');
  const tolerance = shape.length({ key: 'tolerance', label: 'Simplify by', initial: 0, onChange: rebuild });
  shape.note('The wall is made of cells. There are fewer if it may move this far.');
  const merges = shape.toggle({
    key: 'quads',
    label: 'Four-sided cells where they fit',
    initial: true,
    onChange: rebuild,
  });
  const fits = shape.toggle({
    key: 'splines',
    label: 'Fit closer and smoother (slow)',
    initial: false,
    onChange: rebuild,
  });
  const colours = { kinds: 'The layer’s cells', shaded: 'Shaded', ...BANDS };
  const colour = shape.choice({
    key: 'colour',
    label: 'Colour',
    options: colours,
    initial: 'kinds',
    onChange: repaint,
  });
  const legend = shape.legend();

  async function slide(): Promise<void> {
    middle.setLayer(layer.value);
    figures.set({ Layer: await contour.tessellate(solid.level) });
  }

  return {
    sections: [shape.root],

    async build(job, { picked, mesh, diagonal, options: shared }) {
      const simplifies = tolerance.measure(diagonal) > 0;
      const options = {
        ...shared,
        side: side.value === 'both' ? undefined : side.value,
        // The default is spelt out, since the command has another for STL.
        ...(simplifies && { tolerance: tolerance.value, attributeTolerance: 0.02 }),
        mergeAngle: merges.value ? undefined : 0,
        splineLevel: fits.value ? 3 : undefined,
      };
      const start = performance.now();
      shell = await buildShellAsync(mesh, { ...options, ...job.pace });
      const { report } = shell;
      figures.set({ Cells: report.prisms.triangles + report.prisms.quads, Triangles: '' });
      if (report.error > 0) figures.set({ 'Moved by': report.error.toPrecision(2) });
      figures.set({ Build: milliseconds(performance.now() - start) });
      solid.upload(shell, 1, picked.mesh.materials);
      contour.upload((middle = shell.withLayer(layer.value)));
      kinds = prismColours(middle);
      const positions = [...report.thinned, ...report.folded].flatMap(({ position }) => position);
      thinSpots =
        positions.length > 0 ? [{ mesh: new PlainMesh({ positions }), dots: true, colour: RED, inFront: true }] : [];
      const warnings = warningsOf(report);
      const resultOf = (label: string, live: LiveSurface, at?: number): Result => ({
        name: `${picked.name}-${at === undefined ? 'shell' : 'layer'}`,
        label,
        input: picked,
        warnings,
        mesh: (job) => live.whole(job, level()),
        ...recipe(
          'shell',
          { ...options, layer: at, level: level() },
          { apatch: 'tessellate', 'apatch/shell': 'buildShell' },
          (mesh) => [
            `const shell = buildShell(${mesh}, ${literal({ ...options, layer: at })});`,
            `const { positions, normals, indices } = tessellate(shell, ${literal({ level: level() })});`,
          ],
        ),
      });
      return () => [resultOf('The solid', solid), resultOf('The layer', contour, layer.value)];
    },

    async refine() {
      figures.set({ Solid: await solid.tessellate(level()), Triangles: solid.triangles });
      walls = undefined;
      await slide();
    },

    solid() {
      const most = Math.ceil(Math.sqrt(SECTION_BUDGET / shell.faceKinds.length));
      return (walls ??= tessellate(shell, { level: Math.min(most, solid.level) }));
    },

    panels(cutAt) {
      const bands = bandsOf(colour.value);
      const faceColours = colour.value === 'kinds' ? kinds : undefined;
      const sheet = { mesh: contour.mesh, colour: GREEN, ...bands };
      // Listed after the solid, so that on a wall it shows only where the wall is cut away.
      const overhang = cutAt() ? [{ ...sheet, cut: cutAt(OVERHANG) }] : [];
      legend(faceColours ? swatchesOf(shell.report) : []);
      return [
        {
          title: 'Solid',
          detail: `${count(solid.triangles)} triangles`,
          items: [{ mesh: solid.mesh, ...bands, cut: cutAt() }, ...overhang],
        },
        {
          title: `Layer ${layer.value}`,
          detail: `${count(contour.triangles)} triangles`,
          items: [{ ...sheet, level: contour.level, faceColours }, ...thinSpots],
        },
      ];
    },
  };
}
