// Attributes that are subdivided as the cage is, each over its own seams.
import type { Attribute } from '../../mesh/mesh.js';
import type { PolygonMesh } from '../../mesh/polygon-mesh.js';
import { SplineSampler } from '../../patch/spline/sampler.js';
import type { Spline, SplineShape } from '../../patch/spline/spline.js';
import type { CageFaces } from './faces.js';

/** An attribute's spline, and its control points for each three of its numbers. */
export interface Field {
  name: string;
  spline: Spline;
  points: Float64Array[];
}

/** The attribute with a value for each centre too: the mean of its polygon's. */
export function withCentres(
  attribute: Attribute<Float32Array>,
  mesh: PolygonMesh,
  centred: number[],
): Attribute<Float32Array> {
  if (centred.length === 0) return attribute;
  const { size, values: given } = attribute;
  const values = new Float32Array(given.length + size * centred.length);
  values.set(given);
  centred.forEach((polygon, centre) => {
    const sources = mesh.cornerSources.subarray(mesh.polygonStarts[polygon], mesh.polygonStarts[polygon + 1]);
    for (let k = 0; k < size; k++) {
      values[given.length + size * centre + k] =
        sources.reduce((sum, source) => sum + given[size * source + k], 0) / sources.length;
    }
  });
  return { size, values };
}

/** Also takes the attribute's values at the faces' corners to their limits, in place. */
export function fieldOf(
  name: string,
  { size, values }: Attribute<Float32Array>,
  shape: SplineShape,
  spline: Spline,
  { faces, cover }: CageFaces,
  sourceCount: number,
): Field {
  const points: Float64Array[] = [];
  const [weights, sample] = [new Float64Array(3), new Float64Array(6)];
  for (let first = 0; first < size; first += 3) {
    const count = Math.min(3, size - first);
    const sampler = new SplineSampler(shape, cover, spline, new Float64Array(3 * spline.pointCount), false);
    for (let source = 0; source < sourceCount; source++) {
      for (let k = 0; k < count; k++) sampler.points[3 * source + k] = values[size * source + first + k];
    }
    sampler.refine();
    const isDone = new Uint8Array(values.length / size);
    faces.cornerSources.forEach((source, h) => {
      if (isDone[source]) return;
      isDone[source] = 1;
      weights.fill(0)[h % 3] = 1;
      sampler.sample((h / 3) | 0, weights, 1, sample);
      for (let k = 0; k < count; k++) values[size * source + first + k] = sample[k];
    });
    points.push(sampler.points);
  }
  return { name, spline, points };
}
