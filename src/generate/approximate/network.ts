// The patch network while it is being refined.
import { dot, length, sub, vec3, type Vec3 } from '../../math/vec3.js';
import type { Sample } from '../../schemes/hermite/point.js';
import { fitPatch } from './patch.js';
import { hugsSurface, isThin, isWider } from './triangle.js';

/** A point of the surface as one side of it sees it. Across a seam or a crease, a vertex has several. */
export interface Site extends Sample {
  vertex: number;
}

export interface Edge<S extends Site = Site> {
  /** As the first of `faces` sees them. */
  ends: S[];
  faces: Face<S>[];
  /** Of the chord. */
  length: number;
  /** The length over the surface, as far as the source can tell. The edge of greatest span is split first. */
  span: number;
  /** The curve's two Bézier legs, both pointing from the first end to the second. */
  legs: Vec3[];
  /** In degrees, once measured. */
  jump?: number;
}

export interface Face<S extends Site = Site> {
  sites: S[];
  /** Edge k runs from site k to the next. */
  edges: Edge<S>[];
  bisections: number;
  /** As the cubic kernel reads it, without the origin. */
  record: Float64Array;
  isFolded: boolean;
  /** Split or flipped away. */
  isGone: boolean;
}

/** What refinement needs of a source. */
export interface Sheet<S extends Site = Site> {
  start: S[][];
  /** The diagonal of the surface's box. */
  size: number;
  /** The legs of a new edge's curve. `parent` is the edge of which it is a half. */
  legsOf(edge: Edge<S>, parent?: Edge<S>): Vec3[];
  spanOf?(edge: Edge<S>): number;
  /** Whether a triangle that a flip would make is one that the source can fill. */
  allows?(sites: S[]): boolean;
  /** The surface near the middle of an edge, for each of its faces. */
  middlesOf(edge: Edge<S>): S[];
  /** A point of the surface near a patch's point. Together, all faces' points cover the surface. */
  pointOver?: (face: Face<S>, u: number, v: number) => Vec3 | undefined;
}

export const isSingular = ({ normal }: Sample): boolean => dot(normal, normal) === 0;

export const chordOf = ({ ends }: Edge): Vec3 => sub(vec3(), ends[1].position, ends[0].position);

/** An edge's ends as one of its faces sees them, in the edge's direction. */
export function endsIn<S extends Site>(face: Face<S>, edge: Edge<S>): S[] {
  const k = face.edges.indexOf(edge);
  const ends = [face.sites[k], face.sites[(k + 1) % 3]];
  return ends[0].vertex === edge.ends[0].vertex ? ends : ends.reverse();
}

/** Whether an edge is a boundary, a seam or a crease, whose course the source decides. */
export const isRim = (edge: Edge): boolean =>
  edge.faces.length !== 2 || endsIn(edge.faces[1], edge).some((site, end) => site !== edge.ends[end]);

/** The net creases an edge at the same cosine. */
const SAME_NORMAL = 0.9999;

/** The face that continues another smoothly across an edge. */
export function faceAcross(face: Face, edge: Edge): Face | undefined {
  const own = endsIn(face, edge);
  const agrees = (site: Site, end: number): boolean =>
    site === own[end] || Math.abs(dot(site.normal, own[end].normal)) > SAME_NORMAL;
  return edge.faces.find((other) => other !== face && endsIn(other, edge).every(agrees));
}

const MAX_VERTICES = 2 ** 26;
export const edgeKey = (a: number, b: number): number => Math.min(a, b) * MAX_VERTICES + Math.max(a, b);

export class Network<S extends Site = Site> {
  readonly faces = new Set<Face<S>>();
  readonly edges = new Map<number, Edge<S>>();
  readonly sheet: Sheet<S>;
  private vertexCount = 0;

  constructor(sheet: Sheet<S>) {
    this.sheet = sheet;
    for (const sites of sheet.start) {
      for (const { vertex } of sites) this.vertexCount = Math.max(this.vertexCount, vertex + 1);
    }
    const faces = sheet.start.map((sites) => this.addFace(sites, 0));
    this.fit(faces);
    this.mendShapes(faces);
  }

  /** Splits an edge and each face on it in two. */
  bisect(edge: Edge<S>): void {
    const middles = this.sheet.middlesOf(edge);
    const corners = edge.faces.flatMap(({ sites }) => sites);
    if (corners.some(({ position }) => !(length(sub(vec3(), position, middles[0].position)) > 1e-6 * edge.length))) {
      // The surface offers no new point here, so the edge stays and others are split in its place.
      edge.span = 0;
      return;
    }
    const vertex = this.vertexCount++;
    for (const middle of middles) Object.assign(middle, { vertex, position: middles[0].position });
    this.remove(edge);
    const halves = edge.faces.flatMap((face, i) => {
      const k = face.edges.indexOf(edge);
      const [a, b, c] = [0, 1, 2].map((step) => face.sites[(k + step) % 3]);
      return [
        this.addFace([a, middles[i], c], face.bisections + 1),
        this.addFace([middles[i], b, c], face.bisections + 1),
      ];
    });
    this.fit(halves, edge);
    this.mendShapes(halves);
  }

  /** Flips edges to widen thin triangles, among these faces and those that take their place. */
  private mendShapes(faces: Face<S>[]): void {
    for (const face of faces) {
      const edge = !face.isGone && isThin(face.sites) && face.edges.find((side) => this.flipOf(side));
      if (!edge) continue;
      const triangles = this.flipOf(edge)!;
      const bisections = Math.max(...edge.faces.map((old) => old.bisections));
      this.remove(edge);
      const flipped = triangles.map((sites) => this.addFace(sites, bisections));
      this.fit(flipped);
      faces.push(...flipped);
    }
  }

  /** The two triangles on the other diagonal of an edge's faces, if they are sound and better. */
  private flipOf(edge: Edge<S>): S[][] | undefined {
    if (isRim(edge)) return undefined;
    const [left, right] = edge.faces.map(({ sites, edges }) =>
      [0, 1, 2].map((k) => sites[(edges.indexOf(edge) + k) % 3]),
    );
    const [a, b, c, d] = [...left, right[2]];
    if (c.vertex === d.vertex || this.edges.has(edgeKey(c.vertex, d.vertex))) return undefined;
    // prettier-ignore
    const triangles = [[c, a, d], [d, b, c]];
    const isSound = (sites: S[]): boolean => hugsSurface(sites) && (this.sheet.allows?.(sites) ?? true);
    return isWider(triangles, [left, right]) && triangles.every(isSound) ? triangles : undefined;
  }

  /** Takes out an edge and its faces. */
  private remove(edge: Edge<S>): void {
    this.edges.delete(edgeKey(edge.ends[0].vertex, edge.ends[1].vertex));
    for (const face of edge.faces) {
      face.isGone = true;
      this.faces.delete(face);
      for (const side of face.edges) if (side !== edge) side.faces = side.faces.filter((other) => other !== face);
    }
  }

  private addFace(sites: S[], bisections: number): Face<S> {
    const face: Face<S> = { sites, edges: [], bisections, record: new Float64Array(), isFolded: false, isGone: false };
    sites.forEach((a, k) => {
      const b = sites[(k + 1) % 3];
      const key = edgeKey(a.vertex, b.vertex);
      const size = length(sub(vec3(), b.position, a.position));
      const edge = this.edges.get(key) ?? { ends: [a, b], faces: [], length: size, span: size, legs: [] };
      this.edges.set(key, edge);
      edge.faces.push(face);
      edge.jump = undefined;
      face.edges.push(edge);
    });
    this.faces.add(face);
    return face;
  }

  private fit(faces: Face<S>[], parent?: Edge<S>): void {
    for (const face of faces) {
      for (const edge of face.edges) {
        edge.ends = endsIn(edge.faces[0], edge);
        if (edge.legs.length > 0) continue;
        const isHalf = parent?.ends.some(({ vertex }) => edge.ends.some((end) => end.vertex === vertex));
        edge.legs = this.sheet.legsOf(edge, isHalf ? parent : undefined);
        edge.span = this.sheet.spanOf?.(edge) ?? edge.length;
      }
      fitPatch(face);
    }
  }
}
