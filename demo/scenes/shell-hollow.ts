// The Shells scene's second method: a cavity in a solid.
import type { HollowMesh } from 'apatch/shell';
import { count, milliseconds } from '../page/figures.js';
import { Errand } from '../page/job.js';
import { literal } from '../page/recipe.js';
import { PlainMesh } from '../stage/drawable.js';
import { CATEGORIES } from '../stage/palette.js';
import type { HollowRequest } from '../workers/hollow.js';
import { plural, sentence } from './contours.js';
import type { Bench, Method } from './shell-method.js';

const BLUE = CATEGORIES[1];
/** Of the outer wall. More would stall the view. */
const MOST_TRIANGLES = 2e6;

const brief = (value: number): string => value.toLocaleString('en', { maximumSignificantDigits: 4 });

export function hollowing({ context, level: wantedLevel, recipe }: Bench): Method {
  const spawn = (): Worker => new Worker(new URL('../workers/hollow.ts', import.meta.url), { type: 'module' });
  const errand = new Errand<HollowRequest, HollowMesh>(spawn, context.signal);
  let solid: HollowMesh;
  let outer: PlainMesh;
  let cavities: PlainMesh[];

  const percentSaved = (): string =>
    `${Math.round(solid.report.saved && (100 * solid.report.saved) / solid.report.volume)}%`;

  return {
    sections: [],
    solid: () => solid,

    async build(job, { picked, mesh, options: shared }) {
      const faces = (mesh.indices?.length ?? mesh.positions.length / 3) / 3;
      const level = Math.min(wantedLevel(), Math.max(1, Math.floor(Math.sqrt(MOST_TRIANGLES / faces))));
      if (level < wantedLevel())
        job.warn(`Level ${wantedLevel()} has too many triangles here, so this is level ${level}.`);
      const options = { ...shared, level };
      const start = performance.now();
      solid = await errand.run(job, { mesh, options });
      const { report, positions, normals, indices } = solid;
      const border = 3 * report.outerTriangles;
      const groups = solid.groups.map((group) => ({ ...group, count: Math.min(group.count, border - group.start) }));
      outer = new PlainMesh({
        ...solid,
        indices: indices.subarray(0, border),
        groups,
        materials: picked.mesh.materials,
      });
      cavities = report.cavities > 0 ? [new PlainMesh({ positions, normals, indices: indices.subarray(border) })] : [];
      context.figures.set({
        Saved: percentSaved(),
        'Volume before': brief(report.volume),
        'Volume after': brief(report.volume - report.saved),
        Triangles: indices.length / 3,
        Hollow: milliseconds(performance.now() - start),
      });
      return () => ({
        name: `${picked.name}-hollow`,
        input: picked,
        warnings: report.warnings.map(sentence),
        mesh: () => solid,
        ...recipe('hollow', options, { 'apatch/shell': 'hollow' }, (mesh) => [
          `const { positions, normals, indices, report } = hollow(${mesh}, ${literal(options)});`,
        ]),
      });
    },

    panels(cutAt) {
      const inner = cavities.map((mesh) => ({ mesh, colour: BLUE }));
      return [
        {
          title: `${percentSaved()} less material`,
          detail: `${count(solid.indices.length / 3)} triangles`,
          items: [{ mesh: outer }, ...inner].map((item) => ({ ...item, cut: cutAt() })),
        },
        {
          title: 'What was taken out',
          detail: plural(solid.report.cavities, 'cavity', 'cavities'),
          items: inner,
        },
      ];
    },
  };
}
