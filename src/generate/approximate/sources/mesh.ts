// A mesh with no curvatures. Its normals and forms are estimated as in section 5.5.2 of Mann's thesis. He estimates them
// again after each round, on points that only the cubics supply, and the jumps hardly fall. Here new points come from
// tangent-continuous patches through the same data.
import { CREASE_ANGLE, interpolating } from '../../../build/interpolating.js';
import { emptyJet, type Jet } from '../../../math/shape.js';
import {
  add,
  addScaled,
  between,
  dot,
  load,
  normalize,
  reject,
  scale,
  sub,
  vec3,
  type Vec3,
} from '../../../math/vec3.js';
import { TIP } from '../../../mesh/normals.js';
import { buildNet } from '../../../mesh/classify.js';
import { next } from '../../../mesh/edges.js';
import { checkMesh, type CheckedMesh } from '../../../mesh/validate.js';
import { checkNumber } from '../../../options.js';
import { SIZE } from '../../../patch/header.js';
import { gregory } from '../../../schemes/gregory/index.js';
import { finish } from '../../../steps.js';
import type { Surface } from '../../../surface/surface.js';
import { meshCargo, type Load } from '../cargo.js';
import type { Sheet } from '../elements.js';
import type { EstimatedSource } from '../types.js';
import { atlasSheet } from './atlas.js';
import type { Chart, Place } from './chart.js';
import type { ChartSite } from './site.js';
import { NO_CREASES } from './start.js';

/** In barycentric coordinates. Rounding and truncation then both leave about 1e-10 of a slope. */
const STEP = 1e-5;
/** Seven levels, which smooth parts of a coarse figure do not need. */
const MAX_BISECTIONS = 14;
// prettier-ignore
const CORNERS: Place[] = [[0, 0], [1, 0], [0, 1]];

const weightsAt = ([u, v]: Place): number[] => [1 - u - v, u, v].map((weight) => Math.max(0, weight));

function faceChart(surface: Surface, face: number, { band, corners }: Load): Chart {
  const record = new Float64Array(surface.stride);
  const kernel = surface.expand(face, record);
  const { net } = surface.table;
  const origin = load(vec3(), net.positions, 3 * net.corners[3 * face]);
  const normalAt = (h: number): Vec3 =>
    net.normalOrigins[net.sectorOf[h]] === TIP ? vec3() : load(vec3(), net.sectorNormals, 3 * net.sectorOf[h]);
  const out = new Float64Array(6);

  /** The point, from the face's first corner, and the unit normal. */
  function sample(weights: number[]): Vec3[] {
    // Some kernels have no value at a corner.
    const h = 3 * face + weights.indexOf(1);
    if (h >= 3 * face) return [between(vec3(), net.positions, net.corners[3 * face], net.corners[h]), normalAt(h)];
    kernel.evaluate(record, Float64Array.from(weights), 1, out);
    const [point, normal] = [load(vec3(), out, 0), load(vec3(), out, 3)];
    normalize(normal);
    return [scale(point, point, record[SIZE]), normal];
  }

  function pointAt(place: Place): Vec3 {
    const corner = weightsAt(place).indexOf(1);
    if (corner >= 0) return load(vec3(), net.positions, 3 * net.corners[3 * face + corner]);
    return add(vec3(), origin, sample(weightsAt(place))[0]);
  }

  /** By differences away from the nearest corner, which stay on the face. */
  function jet(place: Place): Jet {
    const weights = weightsAt(place);
    const nearest = weights.indexOf(Math.max(...weights));
    const here = sample(weights);
    const towards = weights.map((_, corner) => {
      const at = (steps: number): Vec3[] =>
        sample(weights.map((weight, k) => weight + steps * STEP * (+(k === corner) - +(k === nearest))));
      const [near, far] = corner === nearest ? [here, here] : [at(1), at(2)];
      return here.map((own, part) => {
        const slope = scale(vec3(), sub(vec3(), near[part], own), 2 / STEP);
        return addScaled(slope, slope, sub(vec3(), far[part], own), -0.5 / STEP);
      });
    });
    const [[su, nu], [sv, nv]] = [1, 2].map((k) =>
      towards[k].map((slope, part) => sub(slope, slope, towards[0][part])),
    );
    const normal = here[1];
    if (dot(normal, normal) === 0) return [pointAt(place), ...emptyJet().slice(1)];
    // Only the second derivatives' parts along the normal are ever read.
    const bends = [dot(nu, su), (dot(nu, sv) + dot(nv, su)) / 2, dot(nv, sv)];
    return [
      pointAt(place),
      reject(su, su, normal),
      reject(sv, sv, normal),
      ...bends.map((bend) => scale(vec3(), normal, -bend)),
    ];
  }

  return {
    triangles: [CORNERS],
    corners: CORNERS,
    centre: [1 / 3, 1 / 3],
    contains: (place) => weightsAt(place).every((weight) => weight > 0),
    point: pointAt,
    jet,
    valuesAt(place) {
      const weights = weightsAt(place);
      return corners[0].map((_, i) => weights.reduce((sum, weight, k) => sum + (weight && weight * corners[k][i]), 0));
    },
    source: band,
    isBounded: true,
  };
}

/** A part's sharp edges bound its faces. Where one just stops, they are a figure's coarse bends, and creases would fold. */
function usualCreaseAngle(mesh: CheckedMesh): number {
  const { corners, twins, edgeOf, vertexCount } = buildNet(mesh, {
    creaseAngle: CREASE_ANGLE,
    normalWeighting: 'angle',
  });
  const sharpEdges = Array.from({ length: vertexCount }, () => new Set<number>());
  twins.forEach((twin, h) => {
    if (twin < 0) for (const end of [h, next(h)]) sharpEdges[corners[end]].add(edgeOf[h]);
  });
  return sharpEdges.some(({ size }) => size === 1) ? NO_CREASES : CREASE_ANGLE;
}

export function meshSheet({ mesh, creaseAngle }: EstimatedSource, offset: number): Sheet<ChartSite> {
  const checked = checkMesh(mesh);
  const angle = checkNumber('creaseAngle', creaseAngle ?? usualCreaseAngle(checked), 0, 180);
  const settings = { creaseAngle: angle, normalWeighting: 'angle', fit: 'interpolate' } as const;
  const surface = finish(interpolating(gregory, []).build(checked, settings, { boundaries: 'hermite' }));
  const cargo = meshCargo(checked, surface.table.net);
  const charts = cargo.loads.map((own, face) => faceChart(surface, face, own));
  return { ...atlasSheet(charts, offset, cargo), hasOwnUvs: false, maxBisections: MAX_BISECTIONS };
}
