// How near each scheme comes to a surface that is known: exactly, or as the dense model that a mesh was made from.
import { buildSurface, closestPoint, largestNormalJump, schemeNames, tessellate } from 'apatch';
import type { BuildOptions, Mesh, SchemeName, Surface } from 'apatch';
import { decimate } from '../models/decimate.js';
import { pointsOf, torus, type Shape } from '../models/shapes.js';
import { bundledBunny, readModel, sharedModelPath, type Model } from '../support/models.js';
import { table } from '../support/table.js';
import { ELLIPSOID, quadEllipsoid, torusOf, type Exact } from './exact.js';

const TORUS = torusOf(2, 0.8);
/** A cage's surface does not pass through its vertices, so its distance from where they were taken is no error. */
const INTERPOLATING = schemeNames.filter((name) => name !== 'catmull-clark' && name !== 'loop');
const TAKE_NO_CURVATURE: SchemeName[] = ['a-patch', 'a-patch-cubic', 'pn', 'quadratic', 'hansford'];
const COARSE_FACES = 800;
const SAMPLES = 2000;

const build = (mesh: Mesh, options: BuildOptions): Surface => buildSurface(mesh, { creaseAngle: 180, ...options });
const unevenTorus = (): Shape => torus(24, 12, { jitter: 0.2 });

export const small = (x?: number): string => x?.toExponential(1) ?? '';

export const largestError = (surface: Surface, distance: Exact['distance']): number =>
  pointsOf(tessellate(surface, { level: 6 })).reduce((max, point) => Math.max(max, distance(point)), 0);

/** Given exact data up to an order: 0 for positions, 1 for normals and 2 for curvatures, if the scheme takes them. */
function errorOn(exact: Exact, shape: Shape, known: number, options: BuildOptions): number | undefined {
  if (known === 2 && TAKE_NO_CURVATURE.some((name) => name === options.scheme)) return undefined;
  const { mesh, curvatures } = exact.dataOn(shape);
  return largestError(
    build(known > 0 ? mesh : shape, { ...options, ...(known === 2 && { curvatures }) }),
    exact.distance,
  );
}

export function onExactSurfaces(): string {
  const row = (label: string, optionsFor: (exact: Exact) => BuildOptions, skipped = 0): string[] => {
    const onTorus = [0, 1, 2].map((known) =>
      known < skipped ? undefined : errorOn(TORUS, unevenTorus(), known, optionsFor(TORUS)),
    );
    const known = onTorus[2] ? 2 : 1;
    const [coarse, fine] = [12, 24].map((n) => errorOn(ELLIPSOID, quadEllipsoid(n), known, optionsFor(ELLIPSOID))!);
    return [label, ...[...onTorus, coarse].map(small), Math.log2(coarse / fine).toFixed(1)];
  };
  return table([
    ['Scheme', 'Torus: positions', '+ normals', '+ curvatures', 'Ellipsoid', 'Order'],
    ...INTERPOLATING.map((scheme) => row(`\`${scheme}\``, () => ({ scheme }))),
    row('`bicubic`, `centreSample`', ({ nearest }) => ({ scheme: 'bicubic', centreSample: nearest }), 2),
  ]);
}

interface Decimated {
  name: string;
  coarse: Shape;
  /** In thousandths of the diagonal: the root mean square distance from the dense model's vertices. */
  errorOf: (surface: Surface) => number;
}

async function decimated({ name, positions, indices }: Model): Promise<Decimated> {
  const coarse = await decimate({ positions: [...positions], indices: [...indices] }, COARSE_FACES);
  const points = pointsOf({ positions }).filter((_, i, all) => i % Math.ceil(all.length / SAMPLES) === 0);
  const { min, max } = buildSurface(coarse, { scheme: 'pn' }).bounds;
  const diagonal = Math.hypot(...min.map((low, k) => max[k] - low));
  const errorOf = (surface: Surface): number => {
    const sum = points.reduce((total, point) => total + closestPoint(surface, point).distance ** 2, 0);
    return (1000 * Math.sqrt(sum / points.length)) / diagonal;
  };
  return { name, coarse, errorOf };
}

async function realModels(path = sharedModelPath('spot.obj')): Promise<Decimated[]> {
  return Promise.all([bundledBunny(), ...(path ? [await readModel(path)] : [])].map(decimated));
}

export async function onRealModels(path?: string): Promise<string> {
  const models = await realModels(path);
  const row = (label: string, options: BuildOptions): (string | number)[] => {
    const surfaces = models.map(({ coarse }) => build(coarse, options));
    const jumps = [build(unevenTorus(), options), surfaces[0]].map((surface) => largestNormalJump(surface).degrees);
    const shown = options.scheme ? jumps.map((x) => (x < 1e-4 ? '0' : `${x.toFixed(1)}°`)) : [];
    return [label, ...surfaces.map((surface, i) => models[i].errorOf(surface)), ...shown];
  };
  return table([
    ['Scheme', ...models.map(({ name }) => `Error: ${name}`), 'Jump: torus', 'Jump: bunny'],
    row('Flat triangles', { creaseAngle: 0 }),
    ...INTERPOLATING.map((scheme) => row(`\`${scheme}\``, { scheme })),
  ]);
}

export async function byEstimate(path?: string): Promise<string> {
  const models = await realModels(path);
  const weightings = ['angle', 'uniform', 'area', 'inverse-area', 'sphere'] as const;
  const variants: BuildOptions[] = [
    ...weightings.map((normalWeighting) => ({ normalWeighting })),
    { curvatureFit: 'quadric' },
    { curvatureFit: 'network' },
    { solver: 'guarded' },
    { solver: 'unguarded' },
  ];
  const rows = variants.map((variant) => {
    const options = { ...variant, scheme: 'cubic' } as const;
    const [[key, value]] = Object.entries(variant) as [string, string][];
    const onTorus = [0, 1].map((known) => small(errorOn(TORUS, unevenTorus(), known, options)));
    return [
      `\`${key}: '${value}'\``,
      ...models.map(({ coarse, errorOf }) => errorOf(build(coarse, options))),
      ...onTorus,
    ];
  });
  return table([['Option', ...models.map(({ name }) => name), 'Torus: positions', '+ normals'], ...rows]);
}
