// The patch network while it is being refined.
import { distance } from '../../math/vec3.js';
import { areAlike, type Load } from './cargo.js';
import {
  agreeOn,
  edgeKey,
  endsIn,
  isRim,
  SAME_NORMAL,
  type Edge,
  type Face,
  type Sheet,
  type Site,
} from './elements.js';
import { fitPatch } from './patch.js';
import { hugsSurface, isThin, isWider } from './triangle.js';

/** A middle nearer to a corner than this share of its edge is that corner. */
const SAME_POINT = 1e-6;
/** Sides whose own normals differ by this share of the angle that is asked for meet in a crease. */
const CREASE_SHARE = 0.5;

/** A face's corner, with its attributes. */
interface Corner<S> {
  site: S;
  values: number[];
}

/** A face's corners, from the start of one of its edges. */
function cornersFrom<S extends Site>({ sites, edges, load }: Face<S>, edge: Edge<S>): Corner<S>[] {
  const order = [0, 1, 2].map((step) => (edges.indexOf(edge) + step) % 3);
  return order.map((k) => ({ site: sites[k], values: load.corners[k] }));
}

const sitesAt = <S>(corners: Corner<S>[]): S[] => corners.map(({ site }) => site);

export class Network<S extends Site = Site> {
  readonly faces = new Set<Face<S>>();
  readonly edges = new Map<number, Edge<S>>();
  readonly sheet: Sheet<S>;
  private readonly creaseCosine: number;
  private vertexCount = 0;

  /** `angle` is the normal jump that will be asked for, in degrees. */
  constructor(sheet: Sheet<S>, angle: number) {
    this.sheet = sheet;
    this.creaseCosine = Math.max(SAME_NORMAL, Math.cos((CREASE_SHARE * angle * Math.PI) / 180));
    for (const sites of sheet.start) {
      for (const { vertex } of sites) this.vertexCount = Math.max(this.vertexCount, vertex + 1);
    }
    const faces = sheet.start.map((sites, f) => this.addFace(sites, sheet.cargo.loads[f], 0));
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
      const [a, b, c] = cornersFrom(face, edge);
      const middle = { site: middles[i], values: a.values.map((x, k) => (x + b.values[k]) / 2) };
      return [
        this.addPart([a, middle, c], face, face.bisections + 1),
        this.addPart([middle, b, c], face, face.bisections + 1),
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
      const flipped = triangles.map((corners) => this.addPart(corners, face, bisections));
      this.fit(flipped);
      faces.push(...flipped);
    }
  }

  /** The two triangles on the other diagonal of an edge's faces, if they are sound and better. */
  private flipOf(edge: Edge<S>): Corner<S>[][] | undefined {
    if (isRim(edge)) return undefined;
    const [left, right] = edge.faces.map((face) => cornersFrom(face, edge));
    const [a, b, c, d] = [...left, right[2]];
    const [first, second] = edge.faces.map(({ load }) => load.band);
    if (first !== second || !areAlike(a.values, right[1].values) || !areAlike(b.values, right[0].values))
      return undefined;
    if (c.site.vertex === d.site.vertex || this.edges.has(edgeKey(c.site.vertex, d.site.vertex))) return undefined;
    // prettier-ignore
    const triangles = [[c, a, d], [d, b, c]];
    const isSound = (sites: S[]): boolean => hugsSurface(sites) && (this.sheet.allows?.(sites) ?? true);
    const after = triangles.map(sitesAt);
    return isWider(after, [left, right].map(sitesAt)) && after.every(isSound) ? triangles : undefined;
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

  /** Adds a face in the place of some of another. */
  private addPart(corners: Corner<S>[], { load: { band } }: Face<S>, bisections: number): Face<S> {
    return this.addFace(sitesAt(corners), { band, corners: corners.map(({ values }) => values) }, bisections);
  }

  private addFace(sites: S[], load: Load, bisections: number): Face<S> {
    const face: Face<S> = {
      sites,
      edges: [],
      bisections,
      load,
      record: new Float64Array(),
      isFolded: false,
      isGone: false,
    };
    sites.forEach((a, k) => {
      const b = sites[(k + 1) % 3];
      const key = edgeKey(a.vertex, b.vertex);
      const size = distance(a.position, b.position);
      const edge = this.edges.get(key) ?? {
        ends: [a, b],
        faces: [],
        length: size,
        span: size,
        legs: [],
        isCrease: false,
      };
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
        edge.isCrease = !edge.faces.some((one, i) =>
          edge.faces.some((other, j) => i < j && agreeOn(edge, one, other, this.creaseCosine)),
        );
        const isHalf = parent?.ends.some(({ vertex }) => edge.ends.some((end) => end.vertex === vertex));
        edge.legs = this.sheet.legsOf(edge, isHalf ? parent : undefined);
        edge.span = this.sheet.spanOf?.(edge) ?? edge.length;
      }
      fitPatch(face);
    }
  }
}
