// npm run bench -- equations. Implicit surfaces beside Manifold's levelSet, and equations as patch networks.
import { meshImplicit, meshRational, type EquationMesh } from 'apatch/algebraic';
import { approximateSurface } from 'apatch/approximate';
import { chordError } from './equations/distance.js';
import { gridWithin, levelSet } from './equations/level-set.js';
import { GYROID, SOLIDS } from './equations/solids.js';
import { loadManifold } from './support/peers.js';
import { table } from './support/table.js';
import { interleave } from './support/timing.js';

type Row = (string | number)[];

const SPHERE = ['2s', '2t', '1-s²-t²', '1+s²+t²'];
const ELBOW = ['4t²+(s²+6s+4)t-4s-8', '4t²-(s²+6s+20)t+2s²+8s+16', '(2s+6)t²-(4s+12)t-s²-4s', '2t²-4t+s²+4s+8'];

const brief = (x: number): string => x.toPrecision(2);

async function besideManifold(): Promise<Row[]> {
  const manifold = await loadManifold();
  const rows: Row[] = [
    ['Surface', 'Error', 'Triangles', 'ms', 'Manifold: error', 'Triangles', 'ms', 'Our share', 'Of its time'],
  ];
  for (const solid of [GYROID, ...SOLIDS]) {
    for (const tolerance of [undefined, solid.box / 1250]) {
      const ours = (): EquationMesh => meshImplicit(solid.text, { box: solid.box, tolerance });
      const mesh = ours();
      const [error, triangles] = [chordError(mesh, solid.f), mesh.indices.length / 3];
      const grids = [-1, mesh.report.tolerance / 100].map((snap) => gridWithin(manifold, solid, error, snap));
      const [best] = grids.sort((a, b) => a.triangles - b.triangles);
      const times = await interleave({ ours, theirs: () => levelSet(manifold, solid, best) }, 9);
      const theirs = [brief(best.error), best.triangles, times.theirs];
      const shares = [triangles / best.triangles, times.ours / times.theirs].map(brief);
      rows.push([solid.name, brief(error), triangles, times.ours, ...theirs, ...shares]);
    }
  }
  return rows;
}

async function networks(): Promise<Row[]> {
  const rows: Row[] = [['Surface', 'Patches', 'Normal jump', 'Distance', 'Mesh, ms', 'Patches, ms']];
  const meshers: Record<string, () => EquationMesh> = {
    ...Object.fromEntries(
      SOLIDS.map(({ name, text, box }) => [name, () => meshImplicit(text, { box, tolerance: box })]),
    ),
    'rational sphere': () => meshRational(SPHERE, { box: 2, tolerance: 2 }),
    'rational elbow': () => meshRational(ELBOW, { box: 6, tolerance: 6 }),
  };
  for (const [name, mesh] of Object.entries(meshers)) {
    const { source } = mesh();
    const { levels, angle, error = NaN } = approximateSurface(source);
    const times = await interleave({ mesh, fit: () => approximateSurface(source) }, 3);
    rows.push([name, levels.length, `${brief(angle)}°`, brief(error), times.mesh, times.fit]);
  }
  return rows;
}

export async function run(): Promise<void> {
  console.log(`${table(await besideManifold())}\n`);
  console.log(table(await networks()));
}
