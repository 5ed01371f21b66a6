// What a surface's report says of repairs and of the surfaces that were recognised, in words and summed over a scene.
import { formatCount, plural } from '../io/source.js';
import type { Region } from '../mesh/region.js';
import type { SurfaceReport } from '../surface/report.js';

/** Regions beyond so many are only counted. JSON has them all. */
const LISTED = 12;
/** Places get this many digits of the model's size, so that rounding shows as 0. */
const DIGITS = 5;

/** Such as "2 faces", or nothing if there is none. */
export const some = (count: number, noun: string, nouns?: string): string[] =>
  count > 0 ? [plural(count, noun, nouns)] : [];

/** The total of two meshes' reports. */
export function addReports(sum: SurfaceReport, part: SurfaceReport): SurfaceReport {
  const counts = <T extends object>(a: T, b: T): T => {
    const total = { ...a, ...b };
    for (const key of Object.keys(total) as (keyof T)[]) {
      const [x, y] = [a[key], b[key]];
      if (typeof x === 'number' && typeof y === 'number') total[key] = (x + y) as T[keyof T];
    }
    return total;
  };
  const regions = [...(sum.regions ?? []), ...(part.regions ?? [])];
  return {
    ...counts(sum, part),
    scheme: [...new Set([...sum.scheme.split(', '), part.scheme])].sort().join(', '),
    normals: sum.normals === 'given' ? 'given' : part.normals,
    patches: counts(sum.patches, part.patches),
    ...(regions.length > 0 && { regions }),
  };
}

/** Such as "6 planes, 1 cylinder". */
export function countRegions(regions: readonly Region[]): string {
  const kinds = ['plane', 'cylinder', 'cone', 'sphere', 'torus'] as const;
  return kinds
    .map((kind) => [kind, regions.filter((region) => region.kind === kind).length] as const)
    .filter(([, count]) => count > 0)
    .map(([kind, count]) => plural(count, kind, kind === 'torus' ? 'tori' : `${kind}s`))
    .join(', ');
}

/** To a few digits of `scale`. */
function rounded(value: number, scale: number): number {
  const step = 10 ** (Math.floor(Math.log10(scale)) + 1 - DIGITS);
  return Number((step * Math.round(value / step)).toPrecision(15)) + 0;
}

export const showPoint = (values: number[], scale: number): string =>
  `(${values.map((x) => rounded(x, scale)).join(', ')})`;

function describeRegion({ kind, faces, centre, axis, radius, tubeRadius, halfAngle }: Region, size: number): string {
  const place = { plane: 'through', cylinder: 'through', cone: 'apex', sphere: 'centre', torus: 'centre' }[kind];
  const facts = [
    radius && `radius ${rounded(radius, radius)}`,
    tubeRadius && `tube ${rounded(tubeRadius, tubeRadius)}`,
    halfAngle && `half-angle ${rounded(halfAngle, 100)}°`,
    axis && `${kind === 'plane' ? 'normal' : 'axis'} ${showPoint(axis, 1)}`,
    `${place} ${showPoint(centre, size)}`,
    plural(faces, 'face'),
  ];
  return `${kind.padEnd(10)}${facts.filter(Boolean).join(', ')}`;
}

/** A line for each region, the curved ones first, since those have the radii. `size` is the model's. */
export function listRegions(regions: readonly Region[], size: number): string[] {
  const ordered = regions.toSorted((a, b) => +(a.kind === 'plane') - +(b.kind === 'plane'));
  return listSome(ordered, LISTED, (region) => describeRegion(region, size));
}

/** A line for each of the first few items. */
export function listSome<T>(items: readonly T[], most: number, describe: (item: T) => string): string[] {
  const lines = items.slice(0, most).map(describe);
  const rest = items.length - most;
  return rest > 0 ? [...lines, `and ${formatCount(rest)} more, which --json lists`] : lines;
}
