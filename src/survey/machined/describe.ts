// The regions in words and numbers, for a surface's report.
import { addScaled, load, scale, vec3, type Vec3 } from '../../math/vec3.js';
import type { Region } from '../../mesh/region.js';
import { listOf } from './facets.js';
import { primitiveAt, type Posed } from './machining.js';
import {
  AXIS,
  CENTRE,
  CONE,
  CYLINDER,
  KIND,
  OUTWARD,
  PLANE,
  QUADRIC,
  RADIUS,
  SIDE,
  SPHERE,
  TUBE,
  UPWARD,
} from './primitive.js';
import type { Primitive } from './primitive.js';

const triple = (v: Vec3): [number, number, number] => [v[0], v[1], v[2]];

function describe(primitive: Primitive, faces: number): Region {
  const [point, direction] = [load(vec3(), primitive, CENTRE), load(vec3(), primitive, AXIS)];
  const [centre, axis] = [triple(point), triple(direction)];
  const radius = primitive[RADIUS];
  switch (primitive[KIND]) {
    case PLANE:
      return { kind: 'plane', faces, centre, axis: triple(scale(direction, direction, primitive[SIDE])) };
    case CYLINDER:
      return { kind: 'cylinder', faces, centre, axis, radius };
    case SPHERE:
      return { kind: 'sphere', faces, centre, radius: primitive[TUBE] };
    case CONE: {
      const widening = -primitive[UPWARD] / primitive[OUTWARD];
      addScaled(point, point, direction, -radius / widening);
      scale(direction, direction, Math.sign(widening));
      const halfAngle = (Math.atan(Math.abs(widening)) * 180) / Math.PI;
      return { kind: 'cone', faces, centre: triple(point), axis: triple(direction), halfAngle };
    }
    default:
      return { kind: 'torus', faces, centre, axis, radius, tubeRadius: primitive[TUBE] };
  }
}

/** Those that have faces in this pose. A quadric is the caller's own, and is left out. */
export function describeRegions({ machining, primitives, tolerances, isOn }: Posed): Region[] {
  return Array.from(tolerances).flatMap((_, region) => {
    const primitive = primitiveAt(primitives, region);
    const faces = listOf(machining.regionFaces, region).reduce((sum, face) => sum + isOn[face], 0);
    return faces > 0 && primitive[KIND] !== QUADRIC ? [describe(primitive, faces)] : [];
  });
}
