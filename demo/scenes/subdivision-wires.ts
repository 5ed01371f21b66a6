// Draws a cage as wires, and finds the part of it under a click.
import { raycast, type Mesh, type Surface } from 'apatch';
import { vec2, vec3 } from 'gl-matrix';
import { icosahedron, type Point } from '../../bench/models/shapes.js';
import type { Swatch } from '../page/controls.js';
import { count } from '../page/figures.js';
import { GRASP, screenOf } from '../parts/handles.js';
import { PlainMesh } from '../stage/drawable.js';
import { MARK } from '../stage/palette.js';
import type { Item } from '../stage/renderer.js';
import type { Stage } from '../stage/stage.js';
import { SHARPEST, type Cage, type Sharpness } from './subdivision-cage.js';

/** Some edges, or one vertex. */
export interface Selection {
  edges: number[];
  vertices: number[];
}

/** Each takes the sharpness from its `least` up. */
const BANDS = [
  { name: 'smooth', least: 0, colour: '#d9dde3' },
  { name: 'soft', least: Number.MIN_VALUE, colour: '#5cc2a0' },
  { name: 'tight', least: 3, colour: '#e6d560' },
  { name: 'sharp', least: SHARPEST, colour: '#f0385c' },
];
const BALL = icosahedron();
const WIRE_SIDES = 4;
/** A click this near a vertex means the vertex: in pixels, and as a share of the edge under the click. */
const AT_VERTEX = { pixels: 12, share: 0.25 };

function wiresOf(cage: Cage, { edges, vertices }: Selection, radius: number): Mesh {
  const [positions, normals, indices]: number[][] = [[], [], []];
  const add = (centre: Point, normal: vec3, reach: number): void => {
    positions.push(...vec3.scaleAndAdd([], centre, normal, reach));
    normals.push(...normal);
  };
  for (const edge of edges) {
    const [from, to] = cage.ends[edge].map((vertex) => cage.pointOf(vertex));
    const along = vec3.normalize([], vec3.subtract([], to, from));
    let out = vec3.normalize([], vec3.cross([], along, Math.abs(along[0]) < 0.5 ? [1, 0, 0] : [0, 1, 0]));
    for (let side = 0, first = positions.length / 3; side < WIRE_SIDES; side++, out = vec3.cross([], along, out)) {
      for (const end of [from, to]) add(end, out, radius);
      const [a, b] = [first + 2 * side, first + 2 * ((side + 1) % WIRE_SIDES)];
      indices.push(a, b, b + 1, a, b + 1, a + 1);
    }
  }
  for (const vertex of vertices) {
    indices.push(...BALL.indices.map((corner) => positions.length / 3 + corner));
    for (let at = 0; at < BALL.positions.length; at += 3)
      add(cage.pointOf(vertex), BALL.positions.slice(at, at + 3), 3.5 * radius);
  }
  return { positions, normals, indices };
}

/** Thin beside the model and beside its edges. */
function radiusOf(cage: Cage, modelRadius: number): number {
  const total = cage.ends.reduce((sum, [a, b]) => sum + vec3.distance(cage.pointOf(a), cage.pointOf(b)), 0);
  return Math.min(0.004 * modelRadius, (0.03 * total) / cage.ends.length);
}

export class Wires {
  /** The cage, coloured by sharpness. */
  readonly items: Item[] = [];
  readonly legend: Swatch[] = [];
  readonly #cage: Cage;
  readonly #radius: number;

  constructor(cage: Cage, sharpness: Sharpness, modelRadius: number) {
    [this.#cage, this.#radius] = [cage, radiusOf(cage, modelRadius)];
    const bands = BANDS.map((): Selection => ({ edges: [], vertices: [] }));
    const bandOf = (value: number): Selection => bands[BANDS.findLastIndex(({ least }) => value >= least)];
    sharpness.edges.forEach((value, edge) => bandOf(cage.isAlwaysSharp(edge) ? SHARPEST : value).edges.push(edge));
    sharpness.vertices.forEach((value, vertex) => value > 0 && bandOf(value).vertices.push(vertex));
    bands.forEach((band, i) => {
      const [{ name, colour }, size] = [BANDS[i], band.edges.length + band.vertices.length];
      if (size === 0) return;
      this.items.push({ mesh: new PlainMesh(wiresOf(cage, band, (i > 0 ? 1.8 : 1) * this.#radius)), colour });
      this.legend.push({ colour, label: `${name} ${count(size)}` });
    });
  }

  /** Thick where it is in sight, and thin through the surface. */
  mark(selection: Selection): Item[] {
    return [3, 0.7].map((width, i) => ({
      mesh: new PlainMesh(wiresOf(this.#cage, selection, width * this.#radius)),
      colour: MARK,
      inFront: i > 0,
    }));
  }
}

/** The nearest edge in sight, or else one of the polygon whose surface is there. Near its end, also that vertex. */
export function partAt(
  stage: Stage,
  cage: Cage,
  surface: Surface,
  ...place: [number, number]
): { edge: number; vertex?: number } | undefined {
  const screen = screenOf(stage, 0);
  const click = screen.pixel(...place);
  const pixels = cage.sources.map((_, vertex) => screen.project(cage.pointOf(vertex)));
  const nearest = cage.ends.map(([a, b], edge) => {
    const [along, toClick] = [pixels[b], click].map((end) => vec2.subtract([], end, pixels[a]));
    const share = Math.max(0, Math.min(1, vec2.dot(along, toClick) / vec2.squaredLength(along) || 0));
    const foot = vec3.lerp([], pixels[a], pixels[b], share) as Point;
    return { edge, share, foot, length: vec2.length(along), gap: vec2.distance(foot, click) };
  });
  const hitAt = ([x, y]: Point): ReturnType<typeof raycast> => {
    const [eye, far] = [0, 1].map((depth) => screen.unproject([x, y, depth]));
    return raycast(surface, eye, vec3.subtract(far, far, eye));
  };
  const isInSight = ({ foot }: { foot: Point }): boolean => {
    const hit = hitAt(foot);
    // A sharp edge lies on the surface.
    return !hit || screen.project(hit.point)[2] > foot[2] || vec3.distance(hit.point, screen.unproject(foot)) < slack;
  };
  const slack = 0.01 * stage.camera.radius;
  const byGap = (a: { gap: number }, b: { gap: number }): number => a.gap - b.gap;
  const { faceSources, facePolygons } = cage.polygons;
  const under = facePolygons[faceSources.indexOf(hitAt(click)?.face ?? -1)];
  const isUnder = ({ edge }: { edge: number }): boolean => cage.sides[edge].includes(under);
  const found =
    nearest
      .filter(({ gap }) => gap < GRASP)
      .sort(byGap)
      .find((each) => isUnder(each) || isInSight(each)) ?? nearest.filter(isUnder).sort(byGap).at(0);
  if (!found) return;
  const vertex = cage.ends[found.edge][Math.round(found.share)];
  const isAtVertex = vec2.distance(pixels[vertex], click) < Math.min(AT_VERTEX.pixels, AT_VERTEX.share * found.length);
  return { edge: found.edge, vertex: isAtVertex ? vertex : undefined };
}
