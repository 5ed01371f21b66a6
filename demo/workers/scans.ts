import type { Mesh } from 'apatch';
import { fitPoints, meshVolume } from 'apatch/algebraic';
import { readPoints } from 'apatch/io';
import { boundsOf, diagonalOf } from '../../src/math/bounds.js';
import type { Length } from '../page/controls.js';
import { inUnits, type Contour } from '../scenes/contours.js';
import { blocksOf, NUMBERS, type Grid } from '../scenes/scans-voxels.js';
import { serve } from './serve.js';

export interface ScanRequest {
  name: string;
  bytes: Uint8Array;
  /** For a volume. */
  grid?: Grid;
  /** Default: half way through the volume's values. */
  value?: number;
  inside: 'above' | 'below';
  solid: boolean;
  /** 0 leaves it to the library. */
  tolerance: Length;
}

export interface ScanResult {
  mesh: Contour;
  /** Points or blocks, to draw beside it. */
  input: Mesh;
  /** Of points or voxels. */
  count: number;
  diagonal: number;
  /** What the library was given. */
  options: { tolerance?: number; solid?: boolean; value?: number; inside?: 'above' | 'below' };
  range?: [number, number];
  noise?: number;
  outliers?: number;
}

type Report = (progress: string) => void;

/** More are fitted, but not drawn. */
const MOST_DOTS = 60_000;

function optionsOf({ tolerance, solid }: ScanRequest, diagonal: number): ScanResult['options'] {
  return { tolerance: inUnits(tolerance, diagonal) || undefined, solid: solid || undefined };
}

async function fromPoints(request: ScanRequest, report: Report): Promise<ScanResult> {
  const warnings: string[] = [];
  const cloud = await readPoints(request.bytes, { name: request.name, onWarning: (text) => warnings.push(text) });
  const [count, diagonal] = [cloud.positions.length / 3, diagonalOf(boundsOf(cloud.positions))];
  report(`Fitting ${count.toLocaleString('en')} points`);
  const options = optionsOf(request, diagonal);
  const mesh = fitPoints(cloud, options);
  mesh.report.warnings.unshift(...warnings);
  const step = Math.ceil(count / MOST_DOTS);
  const positions = cloud.positions.filter((_, i) => Math.floor(i / 3) % step === 0);
  const { noise, outliers } = mesh.report;
  return { mesh, input: { positions }, count, diagonal, options, noise, outliers };
}

function fromVoxels(request: ScanRequest, { size, spacing, type }: Grid, report: Report): ScanResult {
  const values = new NUMBERS[type](request.bytes.slice().buffer);
  let [least, most] = [Infinity, -Infinity];
  for (const value of values)
    if (Number.isFinite(value)) [least, most] = [Math.min(least, value), Math.max(most, value)];
  const { value = least <= most ? (least + most) / 2 : 0, inside } = request;
  const diagonal = Math.hypot(...size.map((n, k) => n * spacing[k]));
  const options = { value, inside, ...optionsOf(request, diagonal) };
  report(`Meshing ${values.length.toLocaleString('en')} voxels`);
  const mesh = meshVolume({ values, size, spacing }, options);
  // Of a mask's two values, either names the boundary between them.
  const level = values.every((x) => x === least || x === most) ? (least + most) / 2 : value;
  const input = blocksOf(size, spacing, (at) => values[at] > level === (inside === 'above'));
  return { mesh, input, count: values.length, diagonal, options, range: [least, most] };
}

serve<ScanRequest, ScanResult>((request, report) =>
  request.grid ? fromVoxels(request, request.grid, report) : fromPoints(request, report),
);
