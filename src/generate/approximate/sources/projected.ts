// A surface that is reached by projecting points on it.
import { ApatchError } from '../../../errors.js';
import { loadForm } from '../../../math/form.js';
import { emptyJet } from '../../../math/shape.js';
import { add, addScaled, copy, cross, distance, dot, normalize, reject, scale, sub, unit } from '../../../math/vec3.js';
import { vec3, type Vec3 } from '../../../math/vec3.js';
import { badOption } from '../../../options.js';
import { checkPoint, showPlace, type Sample } from '../../../schemes/hermite/point.js';
import { curvePoint } from '../curve.js';
import { endsIn, isRim, isSingular, type Sheet } from '../elements.js';
import { offsetSample, tornOffset } from '../offset.js';
import { patchNormal, patchSlopes, placeOnEdge } from '../patch.js';
import type { SampledSource } from '../types.js';
import { LEAST_MEETING_SINE, planeOf, rimLegs } from './rims.js';
import { sizeOf, startingFaces, startingMesh, type StartingMesh } from './start.js';

/** The surface near a point, on the sheet with about this normal. Nothing if none is found. */
export type Projection = (point: Vec3, normal: Vec3) => Sample | undefined;

/** A point has settled on its sheets once it is within this share of the diagonal of each, or after so many moves. */
const SETTLED = 1e-12;
const MAX_STEPS = 12;

export function projectedSheet({ net, cargo }: StartingMesh, project: Projection, offset: number): Sheet {
  const size = sizeOf(net);

  function facing(point: Vec3, normal: Vec3): Sample | undefined {
    const sample = project(point, normal);
    if (sample && dot(sample.normal, normal) < 0) {
      scale(sample.normal, sample.normal, -1);
      loadForm(sample.curvature, sample.curvature, 0, -1);
    }
    return sample;
  }

  function insist(point: Vec3, normal: Vec3): Sample {
    const sample = facing(point, normal);
    if (sample) return sample;
    const advice = 'the starting mesh must lie closer to it';
    throw new ApatchError('invalid-mesh', `no point of the surface was found from ${showPlace(point)}: ${advice}`);
  }

  /** The offset of a point that lies on the sheets with all these normals, and in a plane through `point` if given. */
  function settle(point: Vec3, normals: Vec3[], plane?: Vec3): Sample[] {
    let samples: Sample[] = [];
    const guess = copy(vec3(), point);
    for (let step = 0; step < MAX_STEPS; step++) {
      samples = normals.map((normal) => insist(guess, normal));
      const walls = plane ? [...samples, { position: point, normal: plane }] : samples;
      // Each move is along the walls already reached, and so keeps to them.
      const reached: Vec3[] = [];
      copy(guess, samples[0].position);
      for (const { position, normal } of walls) {
        const free = reached.reduce((v, wall) => reject(v, v, wall), copy(vec3(), normal));
        const sine = normalize(free);
        if (sine < LEAST_MEETING_SINE) continue;
        addScaled(guess, guess, free, dot(sub(vec3(), position, guess), normal) / sine);
        reached.push(free);
      }
      if (reached.length > 1 && !plane && offset !== 0) throw tornOffset(guess);
      if (samples.every(({ position }) => distance(position, guess) < SETTLED * size)) break;
    }
    return samples.map((sample) => offsetSample(sample, offset));
  }

  const start = startingFaces(net, (point, normals) => settle(point, normals));
  const slopes = emptyJet();
  const n = vec3();
  return {
    start,
    cargo,
    size: size + 2 * Math.max(0, offset),
    legsOf: rimLegs(start, 'guarded'),

    middlesOf(edge) {
      const faces = isRim(edge) ? edge.faces : edge.faces.slice(0, 1);
      const normals = faces.map((face) => {
        const [a, b] = endsIn(face, edge);
        if (isSingular(a) || isSingular(b)) return patchNormal(vec3(), face, ...placeOnEdge(face, edge, 0.5));
        return unit(add(vec3(), a.normal, b.normal));
      });
      const point = curvePoint(vec3(), edge, edge.legs, 0.5);
      const plane = edge.faces.length === 1 && offset === 0 ? planeOf(edge) : undefined;
      const sites = settle(addScaled(point, point, normals[0], -offset), normals, plane).map((sample) => ({
        ...sample,
        vertex: -1,
      }));
      return edge.faces.map((_, i) => sites[i] ?? sites[0]);
    },

    pointOver(face, u, v) {
      const [point, su, sv] = patchSlopes(slopes, face, u, v);
      normalize(cross(n, su, sv));
      const sample = facing(addScaled(point, point, n, -offset), n);
      return sample && offsetSample(sample, offset).position;
    },
  };
}

export function sampledSheet({ nearest, mesh }: SampledSource, offset: number): Sheet {
  if (typeof nearest !== 'function') throw badOption('nearest', 'a function', nearest);
  const project: Projection = (p, n) =>
    checkPoint(nearest([p[0], p[1], p[2]], [n[0], n[1], n[2]]), () => `nearest at ${showPlace(p)}`);
  return projectedSheet(startingMesh(mesh), project, offset);
}
