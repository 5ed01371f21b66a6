// The outer wall with the inner's faces, and how well that stands for the one that was given.
import {
  addScaled,
  copy,
  distance,
  dot,
  length,
  load,
  mix,
  store,
  sub,
  unit,
  vec3,
  type Vec3,
} from '../../../math/vec3.js';
import { next, previous } from '../../../mesh/edges.js';
import { areaOf, findParts } from '../../../mesh/solids.js';
import type { CheckedMesh } from '../../../mesh/validate.js';
import { searchClosest } from '../../../query/closest.js';
import { PointEvaluator } from '../../../query/evaluator.js';
import type { FaceTree } from '../../../query/face-tree.js';
import type { Steps } from '../../../steps.js';
import type { Surface } from '../../../surface/surface.js';
import type { Partners } from './partners.js';
import { snapToCreases } from './snap.js';
import { CREASE, facesOf, type Wall } from './wall.js';

/** On a crease, a face's normal is read this share of the way to its far side. */
const ASIDE = 0.01;
/** Slivers may turn over, and are mended as prisms. This share of the area counts as much as a miss of the whole gap. */
const MOST_TURNED = 0.01;
/** No prism can end in a face with under this share of its other end's area. */
const COLLAPSED = 1e-9;
/** Vertices between two yields. */
const SLICE = 256;

const [p, q, d, area, normal] = [vec3(), vec3(), vec3(), vec3(), vec3()];

export interface Sampled {
  inner: Wall;
  /** For each vertex of the inner wall's `input`. */
  positions: Float64Array;
  normals: Float64Array;
  /** The largest miss. */
  error: number;
  /** The largest miss as a share of the gap there, or more if faces have turned over; and where that is. */
  fault: number;
  place: Vec3;
}

export class Resampler {
  readonly faces: FaceTree;
  private readonly surface: Surface;
  private readonly outer: Wall;
  /** From each vertex of the outer wall to the inner. */
  private readonly gaps: Float64Array;

  constructor(surface: Surface, outer: Wall, faces: FaceTree, innerFaces: FaceTree) {
    const { positions, vertexCount } = outer.mesh;
    this.surface = surface;
    this.outer = outer;
    this.faces = faces;
    this.gaps = new Float64Array(vertexCount).map((_, vertex) => innerFaces.nearest(load(p, positions, 3 * vertex)));
  }

  *sample(inner: Wall, partners: Partners): Steps<Sampled> {
    const { corners, cornerSources, vertexOfSource, vertexCount } = inner.mesh;
    const evaluator = new PointEvaluator(this.surface);
    const [points, facings] = [new Float64Array(3 * vertexCount), new Float64Array(3 * vertexCount)];
    for (let vertex = 0; vertex < vertexCount; vertex++) {
      const { face, u, v } = searchClosest(this.surface, partners.find(p, vertex), Infinity)!;
      const sample = evaluator.evaluate(face, u, v);
      // From a crease's chord the nearest point may be on either side, so it stays on the chord.
      store(points, 3 * vertex, partners.ties[vertex] && inner.kinds[vertex] & CREASE ? p : load(p, sample, 0));
      store(facings, 3 * vertex, load(p, sample, 3));
      if (vertex % SLICE === 0) yield vertex / vertexCount;
    }
    snapToCreases(inner, partners, points, facings);
    const [positions, normals] = [points, facings].map((values) =>
      inner.input.positions.map((x, i) => values[3 * vertexOfSource[(i / 3) | 0] + (i % 3)] ?? x),
    );
    corners.forEach((vertex, h) => {
      if (partners.ties[vertex] === 0 || !(inner.kinds[vertex] & CREASE)) return;
      mix(q, load(q, points, 3 * corners[next(h)]), load(d, points, 3 * corners[previous(h)]), 0.5);
      this.faces.nearest(mix(p, load(p, points, 3 * vertex), q, ASIDE));
      store(normals, 3 * cornerSources[h], unit(this.faces.mixAtFoot(p, this.outer.input.normals, 3)));
    });
    const sampled = { inner, positions, normals, error: 0, fault: 0, place: vec3() };
    measureTurns(sampled);
    this.measureMisses(sampled);
    this.measureEdges(sampled);
    return sampled;
  }

  private measureMisses(sampled: Sampled): void {
    const { inner, positions, normals } = sampled;
    const faces = facesOf(inner, positions);
    this.gaps.forEach((gap, vertex) => {
      const flatMiss = faces.nearest(load(p, this.outer.mesh.positions, 3 * vertex));
      // A patch rises from its triangle half way to the tangent planes at its corners.
      copy(q, faces.foot);
      for (let k = 0; k < 3; k++) {
        const at = 3 * inner.mesh.cornerSources[3 * faces.face + k];
        const weight = k > 0 ? faces.weights[k - 1] : 1 - faces.weights[0] - faces.weights[1];
        const height = dot(sub(d, load(d, positions, at), faces.foot), load(normal, normals, at));
        addScaled(q, q, normal, (weight * height) / 2);
      }
      // Two prisms share the curve of a crease, which stays nearer to its chord.
      note(sampled, p, this.outer.kinds[vertex] & CREASE ? flatMiss : Math.min(flatMiss, distance(p, q)), gap);
    });
  }

  /** An edge may cut across a straight crease, which has no vertex there to be missed. */
  private measureEdges(sampled: Sampled): void {
    const { inner, positions, normals } = sampled;
    const sources = inner.mesh.cornerSources;
    for (let h = 0; h < sources.length; h++) {
      // prettier-ignore
      const a = 3 * sources[h], b = 3 * sources[next(h)];
      if (inner.twins[h] > h) continue;
      const gap = distance(load(p, positions, a), load(d, inner.input.positions, a));
      sub(d, load(q, positions, b), p);
      const flatMiss = this.faces.nearest(mix(p, p, q, 0.5));
      addScaled(q, p, load(normal, normals, a), -dot(d, normal) / 8);
      addScaled(q, q, load(normal, normals, b), dot(d, normal) / 8);
      note(sampled, p, Math.min(flatMiss, this.faces.nearest(q)), gap);
    }
  }
}

function note(sampled: Sampled, place: Vec3, miss: number, gap: number): void {
  sampled.error = Math.max(sampled.error, miss);
  if (miss <= sampled.fault * gap) return;
  sampled.fault = miss / gap;
  copy(sampled.place, place);
}

/** Turns the normals of each part to the side that its faces are wound for, and finds the faces that go against them. */
function measureTurns(sampled: Sampled): void {
  const { inner, positions, normals } = sampled;
  const { mesh } = inner;
  const corners = mesh.cornerSources;
  const facing = (face: number): number => {
    areaOf(area, { positions, corners }, face);
    return [0, 1, 2].reduce((sum, k) => sum + dot(area, load(normal, normals, 3 * corners[3 * face + k])), 0);
  };
  for (const { faces } of findParts(mesh, inner.twins)) {
    if (faces.reduce((sum, face) => sum + facing(face), 0) < 0) {
      const sources = new Set([...faces].flatMap((face) => [...corners.subarray(3 * face, 3 * face + 3)]));
      for (const source of sources) for (let k = 0; k < 3; k++) normals[3 * source + k] *= -1;
    }
    // prettier-ignore
    let whole = 0, turned = 0, largest = 0, worst = 0, collapsed = false;
    for (const face of faces) {
      const size = length(areaOf(d, mesh, face));
      whole += size;
      const isFacing = facing(face) > 0;
      const isCollapsed = length(area) < COLLAPSED * size;
      if (isFacing && !isCollapsed) continue;
      turned += size;
      if (isCollapsed) collapsed = true;
      if (size > largest) [largest, worst] = [size, face];
    }
    if (collapsed) turned += MOST_TURNED * whole;
    if (turned <= sampled.fault * MOST_TURNED * whole) continue;
    sampled.fault = turned / (MOST_TURNED * whole);
    load(sampled.place, mesh.positions, 3 * mesh.corners[3 * worst]);
  }
}

/** The outer wall's values of the attributes that both have. Texture coordinates and tangents go by the inner's seams. */
export function attributesAt(
  points: Float64Array,
  inner: Wall,
  outer: Wall,
  faces: FaceTree,
): CheckedMesh['attributes'] {
  const shared = Object.entries(outer.input.attributes).filter(
    ([name, { size }]) => name !== 'uv' && name !== 'tangent' && inner.input.attributes[name]?.size === size,
  );
  const sampled = shared.map(([name, { size, values }]) => {
    const [own, value] = [new Float32Array((size * points.length) / 3), new Float64Array(size)];
    for (let vertex = 0; 3 * vertex < points.length; vertex++) {
      faces.nearest(load(p, points, 3 * vertex));
      own.set(faces.mixAtFoot(value, values, size), size * vertex);
    }
    return [name, { size, values: own }] as const;
  });
  return Object.fromEntries(sampled);
}
