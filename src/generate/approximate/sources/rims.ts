// The boundaries and creases of a surface that comes with a mesh. A crease follows the line in which its tangent planes
// meet. A boundary is known only by its vertices: it runs smoothly through them, and stays in their plane if they have one.
import type { HermiteSolver } from '../../../math/hermite-curve.js';
import { addScaled, cross, dot, length, normalize, reject, scale, sub, unit, vec3 } from '../../../math/vec3.js';
import type { Vec3 } from '../../../math/vec3.js';
import { curveSlope, fitLegs } from '../curve.js';
import { chordOf, edgeKey, endsIn, isRim, type Edge, type Sheet, type Site } from '../elements.js';

/** A boundary that turns by more than 40° within the surface has a corner. */
const CORNER_COSINE = Math.cos((40.01 * Math.PI) / 180);
/** Planes that meet at a smaller sine do not fix a line. */
export const LEAST_MEETING_SINE = 0.1;
/** A line at a lower cosine to a rim is not its course. */
const LEAST_COSINE = 0.5;
/** A curve that bends by less than this share of its chord is straight, and one that twists by less is plane. */
const STRAIGHT = 1e-7;
const PLANE = 1e-6;
/** Three points that turn by a smaller sine fix no plane. */
const COLLINEAR = 1e-6;

/** The line in which two planes meet, in about a given direction. */
function meet(m: Vec3, n: Vec3, direction: Vec3): Vec3 | undefined {
  const line = cross(vec3(), m, n);
  if (normalize(line) < LEAST_MEETING_SINE) return undefined;
  const cosine = dot(line, direction) / length(direction);
  return Math.abs(cosine) < LEAST_COSINE ? undefined : scale(line, line, Math.sign(cosine));
}

/** The normal of the plane in which a curve lies, if there is just one. */
export function planeOf(edge: Edge): Vec3 | undefined {
  const [a, b] = edge.legs.map((leg) => cross(vec3(), leg, chordOf(edge)));
  const plane = length(a) > length(b) ? a : b;
  if (normalize(plane) < STRAIGHT * edge.length ** 2) return undefined;
  return edge.legs.every((leg) => Math.abs(dot(leg, plane)) < PLANE * edge.length) ? plane : undefined;
}

/** For each site on an open boundary, the sites next to it there. */
function boundaryNeighbours(faces: Site[][]): Map<Site, Site[]> {
  const sides = new Map<number, Site[] | undefined>();
  for (const sites of faces) {
    sites.forEach((a, k) => {
      const b = sites[(k + 1) % 3];
      const key = edgeKey(a.vertex, b.vertex);
      sides.set(key, sides.has(key) ? undefined : [a, b]);
    });
  }
  const neighbours = new Map<Site, Site[]>();
  for (const ends of sides.values()) {
    ends?.forEach((site, end) => neighbours.set(site, [...(neighbours.get(site) ?? []), ends[1 - end]]));
  }
  return neighbours;
}

/** `Sheet.legsOf` for a surface that starts as these faces. */
export function rimLegs(start: Site[][], solver: HermiteSolver): Sheet['legsOf'] {
  const neighbours = boundaryNeighbours(start);

  /** The direction and plane of the circle through a boundary's site and its neighbours. Nothing at a corner. */
  function courseAt(site: Site, direction: Vec3): { along: Vec3; plane: Vec3 } | undefined {
    const around = neighbours.get(site);
    if (around?.length !== 2) return undefined;
    const before = sub(vec3(), site.position, around[0].position);
    const after = sub(vec3(), around[1].position, site.position);
    const [a, b] = [before, after].map((side) => unit(reject(vec3(), side, site.normal)));
    if (dot(a, b) < CORNER_COSINE) return undefined;
    const along = addScaled(vec3(), scale(a, before, dot(after, after)), after, dot(before, before));
    const plane = cross(vec3(), unit(before), unit(after));
    if (normalize(plane) < COLLINEAR) plane.fill(0);
    return { along: scale(along, along, Math.sign(dot(along, direction))), plane };
  }

  function tangentAt(edge: Edge, end: number, parent?: Edge): Vec3 {
    const site = edge.ends[end];
    const chord = chordOf(edge);
    const inherited = parent?.ends.findIndex(({ vertex }) => vertex === site.vertex) ?? -1;
    const forward = (v: Vec3): Vec3 => scale(vec3(), v, Math.sign(dot(chord, chordOf(parent!))) / length(v));
    if (parent && inherited >= 0) return forward(parent.legs[inherited]);
    for (const face of edge.faces.slice(1)) {
      const line = meet(site.normal, endsIn(face, edge)[end].normal, chord);
      if (line) return line;
    }
    const course = parent
      ? { along: forward(curveSlope(vec3(), parent, parent.legs, 0.5)), plane: planeOf(parent) }
      : (courseAt(site, chord) ?? { along: chord, plane: courseAt(edge.ends[1 - end], chord)?.plane });
    const line = course.plane && meet(site.normal, course.plane, course.along);
    return line ?? unit(reject(vec3(), course.along, site.normal));
  }

  return (edge, parent) =>
    fitLegs(edge, isRim(edge) ? [0, 1].map((end) => tangentAt(edge, end, parent)) : undefined, solver);
}
