// The exact surface behind a mesh, for `approximateSurface`.
import { ApatchError } from '../../errors.js';
import { form } from '../../math/form.js';
import { addScaled, copy, distanceSquared, dot, dotAt, load, unit, vec3, vector, type Vec3 } from '../../math/vec3.js';
import type { SurfaceSample } from '../../schemes/hermite/options.js';
import type { Output } from './output.js';
import type { Probe } from './probe.js';

/** A foot is sought within this share of the box. */
const REACH = 1 / 4;
/** A normal at a higher cosine to the expected one is on the right side of a crease. */
const SAME_SIDE = 0.9;
/** Otherwise the search starts again these shares of the box to one side. */
const SIDE_STEPS = [1e-5, 1e-4, 1e-3, 1e-2];
/** A point this share of the box from a wall, with the wall's normal, is on its cap. */
const ON_CAP = 1e-2;

type Triple = [number, number, number];

export function nearestOn(
  output: Output,
  probe: Probe,
  solid: boolean,
): (point: Triple, normal: Triple) => SurfaceSample {
  const { box, size, precision } = probe.domain;
  const [foot, normal, start, aside] = [vec3(), vec3(), vec3(), vec3()];
  const sample = (curvature = form()): SurfaceSample => ({
    position: [foot[0], foot[1], foot[2]],
    normal: [normal[0], normal[1], normal[2]],
    curvature,
  });

  /** Leaves the foot from a point, and its normal, and returns its curvature. */
  function descend(from: Vec3): Float64Array | undefined {
    const curvature = form();
    if (!probe.project(from, 0, REACH * size)) return undefined;
    probe.project(copy(foot, probe.point), 0, Math.sqrt(precision * size) * 1e3);
    return probe.shapeAt(copy(foot, probe.point), normal, curvature) ? curvature : undefined;
  }

  return (point, direction) => {
    const { positions, normals } = output;
    if (positions.length === 0) throw new ApatchError('invalid-state', 'the mesh is empty, so it has no nearest point');
    const [target, expected] = [vector(...point), unit(vector(...direction))];
    for (let k = 0; k < 3 && solid; k++) {
      const wall = (expected[k] > 0 ? box.max : box.min)[k];
      if (Math.abs(expected[k]) < 1 - 1e-9 || Math.abs(target[k] - wall) > ON_CAP * size) continue;
      copy(foot, target)[k] = wall;
      copy(normal, expected);
      return sample();
    }
    let curvature = descend(target);
    if (curvature && probe.field.hasCreases && dot(normal, expected) < SAME_SIDE) {
      // The wanted sheet ends at a crease near here, so its tangent plane continues it.
      const [first, facing] = [sample(curvature), dot(normal, expected)];
      unit(addScaled(aside, normal, expected, -facing));
      for (const step of SIDE_STEPS.flatMap((share) => [-share * size, share * size])) {
        curvature = descend(addScaled(start, target, aside, step));
        if (!curvature || dot(normal, expected) < SAME_SIDE) continue;
        addScaled(foot, target, normal, dot(foot, normal) - dot(target, normal));
        return sample(curvature);
      }
      if (facing > 0) return first;
    } else if (curvature && !(dot(normal, expected) < 0)) return sample(curvature);
    // That was the next sheet, or none. A vertex that faces the right way is on this one.
    let [best, least] = [0, Infinity];
    for (let at = 0; at < positions.length; at += 3) {
      const square = dotAt(expected, normals, at) < 0 ? Infinity : distanceSquared(load(start, positions, at), target);
      if (square < least) [best, least] = [at, square];
    }
    load(start, positions, best);
    load(aside, normals, best);
    curvature = descend(addScaled(start, target, aside, dot(start, aside) - dot(target, aside)));
    if (curvature) return sample(curvature);
    load(foot, positions, best);
    load(normal, normals, best);
    return sample();
  };
}
