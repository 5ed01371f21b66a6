// Counts signed crossings along a ray. Unlike the normal at the closest point, that needs no care at creases.
import { set, vec3, type Vec3 } from '../math/vec3.js';
import { next, ownerOf, sideCount } from '../mesh/edges.js';
import type { Net } from '../mesh/net.js';
import { badMesh } from '../mesh/validate.js';
import { checkSurface, type Surface } from '../surface/surface.js';
import { checkVector, type VectorLike } from './point.js';
import { RaySearch } from './ray.js';

/** A ray through the border of a cell may be counted twice, so another is tried. */
const MAX_RAYS = 12;

const closedSurfaces = new WeakSet<Surface>();

/** A surface has an inside if as many faces run along each edge one way as the other. */
function checkClosed(net: Net): void {
  const balances = new Int32Array(net.edgeCount);
  for (let h = 0; h < net.corners.length; h++) {
    balances[net.edgeOf[h]] += Math.sign(net.corners[next(h)] - net.corners[h]);
  }
  const edge = balances.findIndex((balance) => balance !== 0);
  if (edge < 0) return;
  const count = balances.filter((balance) => balance !== 0).length;
  const h = ownerOf(net, edge);
  const faces = sideCount(net, edge);
  const fault = faces === 1 ? 'has one face' : `has ${faces} faces whose windings do not pair up`;
  const place = `the edge from vertex ${net.cornerSources[h]} to ${net.cornerSources[next(h)]} ${fault}`;
  throw badMesh(`contains needs a closed surface, and this one is open along ${count} edges: ${place}`);
}

/** Directions spread by irrational steps, so that none lies in a plane that modellers favour. */
function directionOf(ray: number): Vec3 {
  const z = 2 * ((0.71 + ray * Math.SQRT2) % 1) - 1;
  const turn = 0.83 + ray * Math.PI * (3 - Math.sqrt(5));
  const radius = Math.sqrt(1 - z * z);
  return set(vec3(), radius * Math.cos(turn), radius * Math.sin(turn), z);
}

/**
 * Whether a closed surface winds round a point or passes through it. Parts that overlap count as their union. An open
 * surface raises an `invalid-mesh` error. A part that faces inward within another is a cavity, and a model that is
 * wholly inside out works too.
 */
export function contains(surface: Surface, point: VectorLike): boolean {
  checkSurface(surface);
  const origin = checkVector('point', point);
  if (!closedSurfaces.has(surface)) checkClosed(surface.table.net);
  closedSurfaces.add(surface);

  let votes = 0;
  for (let ray = 0; ray < MAX_RAYS; ray++) {
    let winding = 0;
    let isClear = true;
    let isOnSurface = false;
    new RaySearch(surface, origin, directionOf(ray), 0, Infinity).run((crossing) => {
      winding += crossing.isFront ? -1 : 1;
      isClear &&= crossing.isClear;
      isOnSurface ||= crossing.isAtOrigin;
    });
    if (isOnSurface) return true;
    if (isClear) return winding !== 0;
    votes += winding === 0 ? -1 : 1;
  }
  return votes > 0;
}
