// npm run bench -- shape [DENSE_FILE…] [--faces N] [--rounds N]
import { parseArgs } from 'node:util';
import { buildSurface, tessellate, type BuildOptions } from 'apatch';
import { hullOf } from 'apatch/shape';
import { decimate } from './models/decimate.js';
import { cageErrors } from './shape/cages.js';
import { bendingOf, rmsDistance } from './shape/measure.js';
import { bundledBunny, readModel, sharedModelPath, type Model } from './support/models.js';
import { loadManifold, smoothWithManifold, type Triangles } from './support/peers.js';
import { table } from './support/table.js';
import { interleave } from './support/timing.js';

const LEVEL = 8;
const NO_CREASES = { creaseAngle: 180 };

/** A coarse model and the dense one that it stands for. */
interface Pair {
  coarse: Model;
  dense: Model;
}

const smooth = (model: Model, options: BuildOptions): Triangles =>
  tessellate(buildSurface(model, options), { level: LEVEL, precision: 'float32' });

/** Decimation can leave two triangles back to back. Manifold drops them and we keep them, which would be two inputs. */
function withoutFins(indices: number[]): Uint32Array {
  const faces = Array.from({ length: indices.length / 3 }, (_, face) => indices.slice(3 * face, 3 * face + 3));
  const turns = new Set(faces.flatMap(([a, b, c]) => [`${a},${b},${c}`, `${b},${c},${a}`, `${c},${a},${b}`]));
  return Uint32Array.from(faces.filter(([a, b, c]) => !turns.has(`${c},${b},${a}`)).flat());
}

async function decimated(dense: Model, faces: number): Promise<Pair> {
  const { positions, indices } = await decimate(
    { positions: [...dense.positions], indices: [...dense.indices] },
    faces,
  );
  return { dense, coarse: { ...dense, positions: Float32Array.from(positions), indices: withoutFins(indices) } };
}

async function sharedPair(coarse: string, dense: string): Promise<Pair[]> {
  const [coarsePath, densePath] = [coarse, dense].map(sharedModelPath);
  return coarsePath && densePath ? [{ coarse: await readModel(coarsePath), dense: await readModel(densePath) }] : [];
}

async function fairness(pairs: Pair[], variants: Record<string, BuildOptions>): Promise<string> {
  const manifold = await loadManifold();
  const rows = pairs.map(({ coarse, dense }) => {
    const start = [coarse.name, String(coarse.indices.length / 3)];
    let peer: Triangles;
    try {
      peer = smoothWithManifold(manifold, coarse, LEVEL);
    } catch {
      return [...start, 'Manifold refuses it'];
    }
    const [bending, error] = [bendingOf(peer), rmsDistance(peer, dense)];
    const cells = Object.values(variants).map((options) => {
      const fine = smooth(coarse, { ...NO_CREASES, ...options });
      return `${(bendingOf(fine) / bending).toFixed(3)}, ${(rmsDistance(fine, dense) / error).toFixed(3)}`;
    });
    const { faces, patches } = buildSurface(coarse, NO_CREASES).report;
    return [...start, `${((100 * patches.bridged) / faces).toFixed(1)}%`, ...cells];
  });
  return table([["Bending and error, over Manifold's", 'Faces', 'Bridged', ...Object.keys(variants)], ...rows]);
}

/** The papers count one rational patch or two cubics between two faces, where the hull has a tetrahedron for each face. */
function patchCounts(models: Model[]): string {
  const rows = models.map((model) => {
    const [rational, cubic] = (['a-patch', 'a-patch-cubic'] as const).map((scheme) => {
      const { kinds } = hullOf(buildSurface(model, { ...NO_CREASES, scheme }));
      const onEdges = kinds.reduce((sum, kind) => sum + kind, 0);
      return { all: kinds.length, joined: kinds.length - Math.round(onEdges / 2) };
    });
    const counts = [cubic.all, rational.all, rational.joined].map((count) => count.toLocaleString('en'));
    return [model.name, ...counts, `8 : ${((8 * rational.joined) / cubic.all).toFixed(1)}`];
  });
  return table([['Patches', 'Cubic', 'Rational, as built', 'Rational, edge halves joined', 'Cubic : joined'], ...rows]);
}

async function buildTimes(models: Model[], rounds: number): Promise<string> {
  const rows = [];
  for (const model of models) {
    const jobOf = (options: BuildOptions) => (): unknown => buildSurface(model, { ...NO_CREASES, ...options });
    const jobs = { none: jobOf({ fairing: 'none' }), local: jobOf({}) };
    await interleave(jobs, rounds);
    const { none, local } = await interleave(jobs, rounds);
    const { global } = await interleave({ global: jobOf({ fairing: 'global' }) }, 1);
    rows.push([model.name, none, local, (local / none).toFixed(2), global]);
  }
  return table([['Build, ms', 'None', 'Local', 'Local over none', 'Global'], ...rows]);
}

export async function run(args: string[]): Promise<void> {
  const options = { faces: { type: 'string', default: '1000' }, rounds: { type: 'string', default: '15' } } as const;
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  const [faces, rounds] = [Number(values.faces), Number(values.rounds)];
  if (!(faces >= 4 && rounds >= 1)) throw new Error('--faces must be 4 or more, and --rounds 1 or more');
  const pairs: Pair[] = [];
  for (const path of positionals) pairs.push(await decimated(await readModel(path), faces));
  if (positionals.length > 0) return console.log(await fairness(pairs, { Default: {} }));

  pairs.push(...(await sharedPair('spot-600.obj', 'spot.obj')), ...(await sharedPair('bunny-800.obj', 'bunny.off')));
  if (pairs.length === 0) pairs.push(await decimated(bundledBunny(), faces));
  const models = [...pairs.map(({ coarse }) => coarse), pairs[0].dense];
  const variants: Record<string, BuildOptions> = {
    None: { fairing: 'none' },
    Local: {},
    Global: { fairing: 'global' },
    '`a-patch-cubic`': { scheme: 'a-patch-cubic' },
    '`pn`': { scheme: 'pn' },
  };
  console.log(`${await fairness(pairs, variants)}\n\n${await buildTimes(models, rounds)}\n`);
  console.log(patchCounts([pairs[0].coarse, pairs[0].dense]));
  console.log(`\n${await cageErrors()}`);
}
