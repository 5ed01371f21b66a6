// Smooths a part, and measures it as the command line does.
import { buildSurfaceAsync, packSurface, tessellateAsync } from 'apatch';
import type { Mesh, PackedSurface, Region, Surface } from 'apatch';
import { plan } from '../../src/backend/cpu/job.js';
import { Comparison, type Change } from '../../src/cli/comparison.js';
import { boundsOf } from '../../src/math/bounds.js';
import { firstIndexOf } from '../../src/sample/grid.js';
import { posedOf, primitiveAt, regionOf } from '../../src/survey/machined/machining.js';
import { KIND, QUADRIC } from '../../src/survey/machined/primitive.js';
import { count } from '../page/figures.js';
import type { Smoothing } from '../page/result.js';
import { serve } from './serve.js';

/** More would stall the view. */
const MOST_TRIANGLES = 3e6;

export interface PartRequest extends Smoothing {
  mesh: Mesh;
  check: boolean;
}

export interface Part extends Change {
  surface: PackedSurface;
  fine: Mesh;
  regions: Region[];
  /** For each triangle of the input and of the result: an index into `regions`, or −1. */
  inputRegions: Int32Array;
  fineRegions: Int32Array;
  /** Along x, y and z. */
  size: { before: number[]; after: number[] };
  warnings: string[];
}

/** Numbered as in the report, which leaves out the quadrics that a file's normals describe. */
function faceRegionsOf(surface: Surface): Int32Array {
  const posed = posedOf(surface.posedNet());
  const regions = Int32Array.from(surface.faceKinds, (_, face) => (posed ? regionOf(posed, face) : -1));
  const listed = [...new Set(regions)]
    .filter((region) => region >= 0 && primitiveAt(posed!.primitives, region)[KIND] !== QUADRIC)
    .sort((a, b) => a - b);
  const ranks = new Map(listed.map((region, rank) => [region, rank]));
  return regions.map((region) => ranks.get(region) ?? -1);
}

function sizeOf({ positions }: Mesh): number[] {
  const { min, max } = boundsOf(positions);
  return max.map((high, k) => high - min[k]);
}

serve<PartRequest, Part>(async ({ mesh, build, sampling, check }, report) => {
  const surface = await buildSurfaceAsync(mesh, { ...build, onProgress: (share) => report(share / 2) });
  const { grid } = plan(surface, sampling);
  if (grid.indexCount / 3 > MOST_TRIANGLES) {
    throw new Error(
      `This accuracy takes ${count(grid.indexCount / 3)} triangles, too many to show. Type a larger length.`,
    );
  }
  const fine = await tessellateAsync(surface, { ...sampling, onProgress: (share) => report((1 + share) / 2) });
  report('Measuring');
  const warnings: string[] = [];
  const comparison = new Comparison(check, (text) => warnings.push(`${text[0].toUpperCase()}${text.slice(1)}.`));
  comparison.add(mesh, surface, fine, 1);
  comparison.watch(() => mesh)(() => fine);

  const inputRegions = new Int32Array(mesh.indices!.length / 3).fill(-1);
  const fineRegions = new Int32Array(fine.indices.length / 3);
  faceRegionsOf(surface).forEach((region, face) => {
    inputRegions[surface.faceSources[face]] = region;
    fineRegions.fill(region, firstIndexOf(grid, face) / 3, firstIndexOf(grid, face + 1) / 3);
  });
  const { positions, normals, indices } = fine;
  return {
    ...comparison.change,
    surface: packSurface(surface).packed,
    fine: { positions, normals, indices },
    regions: surface.report.regions ?? [],
    inputRegions,
    fineRegions,
    size: { before: sizeOf(mesh), after: sizeOf(fine) },
    warnings,
  };
});
