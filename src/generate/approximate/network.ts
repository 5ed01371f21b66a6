// The patch network while it is being refined.
import { distance } from '../../math/vec3.js';
import { edgeKey, endsIn, isRim, type Edge, type Face, type Sheet, type Site } from './elements.js';
import { fitPatch } from './patch.js';
import { hugsSurface, isThin, isWider } from './triangle.js';

/** A middle nearer to a corner than this share of its edge is that corner. */
const SAME_POINT = 1e-6;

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
    if (corners.some(({ position }) => !(distance(position, middles[0].position) > SAME_POINT * edge.length))) {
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
      const size = distance(a.position, b.position);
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
