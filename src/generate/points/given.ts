// Normals that came with the points. Files often hold some that face both ways, or colours in their place.
import { range } from '../../math/lists.js';
import { dotAt, load, normalize, store, vec3 } from '../../math/vec3.js';
import { voteOf } from './agree.js';
import { orient } from './orient.js';
import { NEIGHBOURS, type Samples } from './samples.js';

/** Given normals are turned anew if a larger share of neighbours disagree, and ignored if their mean cosine is lower. */
const [MOST_DISSENT, LEAST_COSINE] = [0.03, 0.7];
/** Neighbours disagree if their vote is below this. */
const DISSENT = -0.8;

/** Puts the given normals in place of the estimated ones, as far as they can be believed. */
export function takeNormals(samples: Samples, given: Float64Array, warnings: string[]): void {
  const { normals, neighbours } = samples;
  const normal = vec3();
  const known = range(normals.length / 3).filter((i) => normalize(load(normal, given, 3 * i)) > 0);
  let agreement = 0;
  for (const i of known) {
    normalize(load(normal, given, 3 * i));
    agreement += Math.abs(dotAt(normal, normals, 3 * i));
  }
  if (agreement < LEAST_COSINE * known.length) {
    warnings.push('the given normals are not normal to the cloud, and were ignored');
    return orient(samples);
  }
  for (const i of known) {
    normalize(load(normal, given, 3 * i));
    store(normals, 3 * i, normal);
  }
  if (3 * known.length < normals.length) return orient(samples);
  const dissent = known.filter((i) => voteOf(samples, i, neighbours[NEIGHBOURS * i + 1]) < DISSENT).length;
  if (dissent <= MOST_DISSENT * known.length) return;
  warnings.push('the given normals face both ways, and were turned outward');
  orient(samples);
}
