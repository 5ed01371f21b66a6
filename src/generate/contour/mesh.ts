// An editable manifold mesh on flat arrays. Face f has the half-edges 4f, 4f + 1 and 4f + 2, and is named by the first.
import { withRoom } from '../../math/lists.js';
import { between, type Vec3 } from '../../math/vec3.js';

/** Where a vertex, an edge or a face lies. The six lowest bits are the box's walls. */
export const WALLS = 63;
export const SURFACE = 64;
/** On the mesh's border. */
export const OPEN = 128;
/** On a part of the border that is not on a wall, as beside a pole. */
export const LOOSE = 256;
/** On a crease. */
export const SHARP = 512;
/** Where creases meet, or at an apex. */
export const CORNER = 1024;

/** A vertex's numbers. The first three are its position. */
export const NORMAL = 3;
/** On a crease, the normal of the other side. */
export const OTHER_NORMAL = 6;
/** The length that its edges should not exceed. */
export const SIZE = 9;
/** How far faces may stray here, which is less than the tolerance beside another sheet. */
export const SLACK = 10;
/** Edges shorter than this are not worth having for the sake of form alone. */
export const GRAIN = 11;
export const ROW = 12;

/** Within a face. The constants are tables of two bits, since a branch here would often be guessed wrong. */
export const next = (h: number): number => (h & ~3) | ((0b001001 >> (2 * (h & 3))) & 3);
export const previous = (h: number): number => (h & ~3) | ((0b010010 >> (2 * (h & 3))) & 3);

/** The faces round a vertex, counter-clockwise. */
export class Fan {
  count = 0;
  /** The neighbours, who are one more than the faces on the border. */
  ends = 0;
  /** The half-edge that leaves the vertex in each face. */
  edges = new Int32Array(64);
  /** Their far ends, then the last face's third vertex, which is the first again unless the vertex is on the border. */
  ring = new Int32Array(64);
  /** The squared length and the stretch of each edge, once they have been surveyed. */
  squares = new Float64Array(64);
  stretches = new Float64Array(64);

  /** A half-edge between the vertex and one of its ring. */
  edgeTo(end: number): number {
    return end < this.count ? this.edges[end] : previous(this.edges[end - 1]);
  }

  widen(): void {
    const room = 2 * this.ring.length;
    [this.edges, this.ring] = [withRoom(this.edges, room), withRoom(this.ring, room)];
    [this.squares, this.stretches] = [new Float64Array(room), new Float64Array(room)];
  }
}

export class HalfEdgeMesh {
  rows: Float64Array;
  places: Int32Array;
  /** A half-edge that leaves each vertex, or −1 if it is gone. */
  leaving: Int32Array;
  /** The last round in which something changed at each vertex, or −1 if that has been seen to. */
  changed: Int32Array;
  vertexEnd = 0;
  /** The vertex at the start of each half-edge. Slot 4f + 3 has the face's place, or 0 if it is gone. */
  corners: Int32Array;
  /** The half-edge that runs the other way, or −1. */
  twins: Int32Array;
  faceEnd = 0;
  faceCount = 0;
  round = 0;

  /** It holds `room` vertices before it has to grow. */
  constructor(room = 1 << 12) {
    this.rows = new Float64Array(ROW * room);
    this.places = new Int32Array(room);
    this.leaving = new Int32Array(room);
    this.changed = new Int32Array(room);
    this.corners = new Int32Array(8 * room);
    this.twins = new Int32Array(8 * room);
  }

  addVertex(place: number): number {
    const v = this.vertexEnd++;
    if (v >= this.places.length) {
      this.places = withRoom(this.places, v + 1);
      this.rows = withRoom(this.rows, ROW * this.places.length);
      this.leaving = withRoom(this.leaving, this.places.length);
      this.changed = withRoom(this.changed, this.places.length);
    }
    this.places[v] = place;
    this.leaving[v] = -1;
    this.changed[v] = this.round;
    return v;
  }

  /** The face is not joined to any other. */
  addFace(a: number, b: number, c: number, place: number): number {
    const f = this.faceEnd;
    const corners = (this.corners = withRoom(this.corners, (this.faceEnd += 4)));
    this.twins = withRoom(this.twins, corners.length);
    corners[f] = a;
    corners[f + 1] = b;
    corners[f + 2] = c;
    corners[f + 3] = place;
    this.twins[f] = this.twins[f + 1] = this.twins[f + 2] = -1;
    this.faceCount++;
    return f;
  }

  /** Writes a vertex's position and normal. */
  put(v: number, position: Vec3, normal: Vec3): void {
    for (let k = 0; k < 3; k++) {
      this.rows[ROW * v + k] = position[k];
      this.rows[ROW * v + NORMAL + k] = normal[k];
    }
  }

  copyRow(from: number, to: number): void {
    for (let k = 0; k < ROW; k++) this.rows[ROW * to + k] = this.rows[ROW * from + k];
  }

  /** The vector from a to b. */
  chord(out: Vec3, a: number, b: number): Vec3 {
    return between(out, this.rows, (ROW / 3) * a, (ROW / 3) * b);
  }

  lengthSquared(a: number, b: number): number {
    const { rows } = this;
    const x = rows[ROW * a] - rows[ROW * b];
    const y = rows[ROW * a + 1] - rows[ROW * b + 1];
    const z = rows[ROW * a + 2] - rows[ROW * b + 2];
    return x * x + y * y + z * z;
  }

  /** Where an edge lies, creases aside. */
  placeOf(h: number): number {
    const { corners, places } = this;
    const twin = this.twins[h];
    if (twin >= 0 && corners[h | 3] === corners[twin | 3]) return corners[h | 3];
    const walls = places[corners[h]] & places[corners[next(h)]] & WALLS;
    return corners[h | 3] | (twin >= 0 ? corners[twin | 3] | walls : OPEN | (walls || LOOSE));
  }

  /** Joins the faces that were added. A vertex that has several fans becomes several vertices. */
  link(): void {
    const { corners, twins, faceEnd, leaving } = this;
    // The half-edges that leave a vertex are chained, and each looks for its twin among those of its far end.
    const chain = new Int32Array(faceEnd);
    for (let h = 0; h < faceEnd; h++) {
      if ((h & 3) === 3) continue;
      chain[h] = leaving[corners[h]];
      leaving[corners[h]] = h;
    }
    for (let h = 0; h < faceEnd; h++) {
      if ((h & 3) === 3 || twins[h] >= 0) continue;
      let other = leaving[corners[next(h)]];
      while (other >= 0 && corners[next(other)] !== corners[h]) other = chain[other];
      this.join(h, other);
    }
    for (let h = 0; h < faceEnd; h++) {
      if ((h & 3) === 3 || twins[h] >= 0) continue;
      let v = corners[h];
      if (this.places[v] & OPEN) {
        this.copyRow(v, (v = this.addVertex(this.places[v])));
        for (let g = h; g >= 0; g = twins[previous(g)]) corners[g] = v;
      }
      this.places[v] |= OPEN;
      this.leaving[v] = h;
    }
    for (let h = 0; h < faceEnd; h++) {
      if ((h & 3) === 3 || twins[h] >= 0 || !(this.placeOf(h) & LOOSE)) continue;
      this.places[corners[h]] |= LOOSE;
      this.places[corners[next(h)]] |= LOOSE;
    }
  }

  private join(h: number, twin: number): void {
    if (h >= 0) this.twins[h] = twin;
    if (twin >= 0) this.twins[twin] = h;
  }

  gather(v: number, fan: Fan): Fan {
    const { corners, twins } = this;
    let first = this.leaving[v];
    if (this.places[v] & OPEN) while (twins[first] >= 0) first = next(twins[first]);
    let count = 0;
    let h = first;
    do {
      if (count + 2 > fan.ring.length) fan.widen();
      fan.edges[count] = h;
      fan.ring[count++] = corners[next(h)];
      h = twins[previous(h)];
    } while (h >= 0 && h !== first);
    fan.ring[count] = corners[previous(fan.edges[count - 1])];
    fan.count = count;
    fan.ends = h < 0 ? count + 1 : count;
    return fan;
  }

  /** Notes a change at a vertex and its neighbours. */
  wake(v: number, { ends, ring }: Fan): void {
    this.changed[v] = this.round;
    for (let i = 0; i < ends; i++) this.changed[ring[i]] = this.round;
  }

  /** Turns the edge between the faces (a, b, c) and (b, a, d) into that between (d, c, a) and (c, d, b). */
  flip(h: number): void {
    const { corners, twins, leaving } = this;
    const g = twins[h];
    // prettier-ignore
    const h1 = next(h), h2 = previous(h), g1 = next(g), g2 = previous(g),
      a = corners[h], b = corners[g], c = corners[h2], d = corners[g2],
      bc = twins[h1], ca = twins[h2], ad = twins[g1], db = twins[g2];
    corners[h] = corners[g1] = d;
    corners[g] = corners[h1] = c;
    corners[h2] = a;
    corners[g2] = b;
    this.join(h1, ca);
    this.join(h2, ad);
    this.join(g1, db);
    this.join(g2, bc);
    leaving[a] = h2;
    leaving[b] = g2;
    leaving[c] = g;
    leaving[d] = h;
    this.changed[a] = this.changed[b] = this.changed[c] = this.changed[d] = this.round;
  }

  /** Puts a new vertex in an edge. */
  split(h: number, v: number): void {
    const g = this.twins[h];
    const afterH = this.halve(h, v);
    if (g < 0) return;
    this.join(h, this.halve(g, v));
    this.join(g, afterH);
  }

  /** Ends a half-edge at `v`, and returns the one that runs on from there in a new face. */
  private halve(h: number, v: number): number {
    const h1 = next(h);
    const b = this.corners[h1];
    const c = this.corners[previous(h)];
    const f = this.addFace(v, b, c, this.corners[h | 3]);
    this.corners[h1] = v;
    this.join(f + 1, this.twins[h1]);
    this.join(f + 2, h1);
    this.leaving[v] = f;
    this.leaving[b] = f + 1;
    this.changed[this.corners[h]] = this.changed[b] = this.changed[c] = this.round;
    return f;
  }

  /** Parts the mesh along a loop of three half-edges, and closes each side with a face. */
  cut(loop: number[]): void {
    const [a, b, c] = loop.map((h) => this.corners[h]);
    const place = this.corners[loop[0] | 3];
    const [right, left] = [this.addFace(a, b, c, place), this.addFace(b, a, c, place)];
    loop.forEach((h, k) => {
      this.join(right + k, this.twins[h]);
      this.join(left + ((3 - k) % 3), h);
    });
    loop.forEach((h, k) => {
      const old = this.corners[right + k];
      const v = this.addVertex(this.places[old]);
      this.copyRow(old, v);
      this.leaving[old] = right + k;
      this.leaving[v] = h;
      this.changed[old] = this.round;
      for (let g = h; this.corners[g] !== v; g = this.twins[previous(g)]) this.corners[g] = v;
    });
  }

  /** Merges a vertex, whose fan this is, into a neighbour. */
  collapse(v: number, fan: Fan, target: number): void {
    const { corners, twins, leaving } = this;
    for (let i = 0; i < fan.count; i++) corners[fan.edges[i]] = target;
    for (let i = 0; i < fan.count; i++) {
      const h = fan.edges[i];
      this.changed[fan.ring[i]] = this.changed[fan.ring[i + 1]] = this.round;
      if (fan.ring[i] !== target && fan.ring[i + 1] !== target) continue;
      const gone = fan.ring[i] === target ? h : previous(h);
      const fromApex = twins[next(gone)];
      const toApex = twins[previous(gone)];
      this.join(fromApex, toApex);
      leaving[corners[previous(gone)]] = fromApex >= 0 ? fromApex : next(toApex);
      leaving[target] = toApex >= 0 ? toApex : next(fromApex);
      corners[h | 3] = 0;
      this.faceCount--;
    }
    leaving[v] = -1;
  }
}
