// The limit points and normals at a cage's own vertices, for patches of another scheme to pass through. Each needs only
// the polygons round its vertex, so an edit stays local. As in those schemes, an edge is either sharp or smooth.
import { groupByKey, range, withRoom, type Lists } from '../../math/lists.js';
import { addScaled, between, cross, length, load, normalize, set, store, vec3, type Vec3 } from '../../math/vec3.js';
import { intakeCage } from '../../mesh/cage-intake.js';
import { faceOf, next, ownerOf, previous, sideCount } from '../../mesh/edges.js';
import { isSmoothEdge } from '../../mesh/frames.js';
import { loopWeight, type Mask } from '../../mesh/limit-masks.js';
import { SHARP } from '../../mesh/marks.js';
import type { Net } from '../../mesh/net.js';
import { facesAround, withNeighbours } from '../../mesh/regions.js';
import type { CheckedMesh } from '../../mesh/validate.js';
import { inSlices, type Steps } from '../../steps.js';
import { MaskStore } from './masks.js';
import { CORNER, ruleOf, SMOOTH } from './rules.js';

/** A dart has no masks of its own. Its ring is split until it has shrunk to a millionth or less. */
const DART_ROUNDS = 32;
/** Tangents at a smaller sine, or as much shorter than each other, span no plane. The normal is then estimated. */
const LEAST_SINE = 1e-6;

interface Polygons {
  /** The polygon of each face. */
  polygonOf: Int32Array;
  /** The half-edges round each polygon. */
  sides: Lists;
}

/** What is decided about a mesh that the surface only approximates. */
export interface Cage {
  /** Without them the rules are Loop's. */
  polygons?: Polygons;
  /** Per vertex: whether it is a marked corner. */
  isMarked: Uint8Array;
}

/** The polygons that `catmull-clark` takes, if the mesh gives any or has quads to recover. */
function* findPolygons(net: Net, input: CheckedMesh): Steps<Int32Array | undefined> {
  const { polygons, faceSources } = net;
  const polygonOf = range(net.faceCount);
  if (polygons) {
    for (let i = 1; i < polygons.length; i++) polygonOf.fill(polygons[i - 1], polygons[i - 1], polygons[i]);
    return polygonOf;
  }
  if (input.onlyTriangles) return undefined;
  const cage = yield* intakeCage(input, { faces: 'polygons' });
  if (cage.recoveredQuads === 0) return undefined;
  const ofSources = new Int32Array(input.indices.length / 3).fill(-1);
  cage.faceSources.forEach((source, face) => (ofSources[source] = cage.facePolygons[face]));
  const firstFaces = new Int32Array(cage.polygonStarts.length).fill(-1);
  return polygonOf.map((face) => {
    const polygon = ofSources[faceSources[face]];
    if (polygon < 0) return face;
    return firstFaces[polygon] < 0 ? (firstFaces[polygon] = face) : firstFaces[polygon];
  });
}

function withSides(net: Net, polygonOf: Int32Array): Polygons {
  const { starts, items } = net.edgeSides;
  const keys = net.edgeOf.map((edge, h) => {
    const other = ownerOf(net, edge) === h ? items[starts[edge] + 1] : ownerOf(net, edge);
    const isDiagonal = sideCount(net, edge) === 2 && polygonOf[faceOf(other)] === polygonOf[faceOf(h)];
    return isDiagonal ? net.faceCount : polygonOf[faceOf(h)];
  });
  return { polygonOf, sides: groupByKey(keys, net.faceCount + 1) };
}

export function* classifyLimits(net: Net, input: CheckedMesh): Steps<Cage> {
  const polygonOf = yield* findPolygons(net, input);
  const isMarked = new Uint8Array(net.vertexCount);
  input.corners?.vertices.forEach((source, i) => {
    if (net.vertexOfSource[source] >= 0 && input.corners!.sharpness[i] >= SHARP)
      isMarked[net.vertexOfSource[source]] = 1;
  });
  return { polygons: polygonOf && withSides(net, polygonOf), isMarked };
}

/** The points round a vertex in one sector, as offsets from it. An open ring has one more spoke than faces. */
class Ring {
  faces = 0;
  isOpen = false;
  spokes = new Float64Array(3);
  /** For polygons: the centre of each. Once it is split, these are the far corners of its quads. */
  diagonals = new Float64Array(3);
  /** How far splitting has moved the vertex. */
  readonly shift = vec3();
  private readonly sides: number;

  constructor(sides: number) {
    this.sides = sides;
  }

  /** One round of subdivision. An open ring's vertex is on a crease, and with `isDart` the first spoke is sharp. */
  split(isDart: boolean, isFirst: boolean): void {
    const { spokes, diagonals, faces, isOpen, sides } = this;
    const count = faces + +isOpen;
    for (let k = 0; k < 3; k++) {
      let sum = 0;
      for (let j = 0; j < faces; j++) {
        const at = 3 * j + k;
        if (sides === 4 && !isFirst) diagonals[at] = (spokes[at] + diagonals[at] + spokes[(at + 3) % (3 * count)]) / 4;
        sum += sides === 4 ? (spokes[at] + diagonals[at]) / faces ** 2 : spokes[at] * loopWeight(faces);
      }
      const move = isOpen ? (spokes[k] + spokes[3 * faces + k]) / 8 : sum;
      const first = spokes[k];
      let before = sides === 4 ? diagonals[3 * faces - 3 + k] : spokes[3 * count - 3 + k];
      for (let j = 0, at = k; j < count; j++, at += 3) {
        const spoke = spokes[at];
        const after = sides === 4 ? diagonals[at] : j + 1 < count ? spokes[at + 3] : first;
        const smooth = sides === 4 ? (spoke + before + after) / 4 : (3 * spoke + before + after) / 8;
        spokes[at] = (j === faces || (j === 0 && (isOpen || isDart)) ? spoke / 2 : smooth) - move;
        diagonals[at] -= move;
        before = sides === 4 ? after : spoke;
      }
      this.shift[k] += move;
    }
  }

  /** Adds a mix of the ring's points. */
  add(sum: Vec3, mask: Mask): Vec3 {
    for (let k = 0; k < 3; k++) {
      for (let j = 0; j < mask.spokes.length; j++) sum[k] += mask.spokes[j] * this.spokes[3 * j + k];
      for (let j = 0; j < mask.diagonals.length; j++) sum[k] += mask.diagonals[j] * this.diagonals[3 * j + k];
    }
    return sum;
  }
}

const [d, e, along, across] = [vec3(), vec3(), vec3(), vec3()];

/** A cage in one pose. */
class Limits {
  private readonly net: Net;
  private readonly cage: Cage;
  private readonly positions: Float64Array;
  private readonly masks: MaskStore;
  private readonly ring: Ring;
  /** Of the polygons past a quad that were met so far, since finding one for each corner would take long. */
  private readonly centres = new Map<number, Vec3>();

  constructor(net: Net, cage: Cage, positions: Float64Array) {
    this.net = net;
    this.cage = cage;
    this.positions = positions;
    this.masks = new MaskStore(cage.polygons ? 4 : 3);
    this.ring = new Ring(cage.polygons ? 4 : 3);
  }

  /** Writes a vertex's limit to the net, and to `normals` that of each sector, or zero where it has none. */
  place(vertex: number, normals: Float64Array): void {
    const { net, ring, positions } = this;
    const [first, end] = [net.vertexSectors[vertex], net.vertexSectors[vertex + 1]];
    const sharpEdges = this.findSharpEdges(vertex);
    const isPinned =
      this.cage.isMarked[vertex] === 1 || (end - first > (net.onSheets?.[vertex] ? 2 : 1) && sharpEdges.size < 2);
    const rule = ruleOf(isPinned, sharpEdges.size);
    load(d, positions, 3 * vertex);
    store(net.positions, 3 * vertex, d);
    normals.fill(0, 3 * first, 3 * end);
    let faces = 0;
    for (let sector = first; sector < end; sector++) {
      const isPlain = this.gather(sector, rule === SMOOTH);
      faces += ring.faces;
      if (!isPlain || (rule === CORNER && !(ring.isOpen && ring.faces === 1))) continue;
      const isDart = rule === SMOOTH && sharpEdges.size === 1;
      const rounds = isDart ? DART_ROUNDS : this.cage.polygons && (!ring.isOpen || ring.faces > 1) ? 1 : 0;
      for (let round = 0; round < rounds; round++) ring.split(isDart, round === 0);
      const masks = this.masks.of(!ring.isOpen, ring.faces);
      cross(d, ring.add(along.fill(0), masks.along), ring.add(across.fill(0), masks.across));
      if (normalize(d) > LEAST_SINE * (length(along) + length(across)) ** 2) store(normals, 3 * sector, d);
      if (rule !== SMOOTH) continue;
      store(
        net.positions,
        3 * vertex,
        addScaled(d, load(d, positions, 3 * vertex), ring.add(ring.shift, masks.position), 1),
      );
    }
    // A crease is a cubic B-spline, whatever lies beside it. The corner of a lone face stays.
    if (rule === SMOOTH || rule === CORNER || faces === 1) return;
    load(e, positions, 3 * vertex);
    for (const far of sharpEdges) addScaled(e, e, between(d, positions, vertex, far), 1 / 6);
    store(net.positions, 3 * vertex, e);
  }

  /** By their far ends. */
  private findSharpEdges(vertex: number): Set<number> {
    const { net } = this;
    const { starts, items } = net.sectorCorners;
    const ends = new Set<number>();
    for (let i = starts[net.vertexSectors[vertex]]; i < starts[net.vertexSectors[vertex + 1]]; i++) {
      const h = items[i];
      if (!isSmoothEdge(net, net.edgeOf[h])) ends.add(net.corners[next(h)]);
      if (!isSmoothEdge(net, net.edgeOf[previous(h)])) ends.add(net.corners[previous(h)]);
    }
    return ends;
  }

  /** Fills the ring. Returns false if it has no face, or runs on over an edge that more than two faces share. */
  private gather(sector: number, isWhole: boolean): boolean {
    const { net, ring, positions } = this;
    const { corners, twins } = net;
    const { polygons } = this.cage;
    const { starts, items } = net.sectorCorners;
    const last = items[starts[sector + 1] - 1];
    const room = 3 * (starts[sector + 1] - starts[sector] + 1);
    ring.spokes = withRoom(ring.spokes, room);
    ring.diagonals = withRoom(ring.diagonals, room);
    ring.isOpen = !isWhole && twins[previous(last)] < 0;
    ring.faces = 0;
    ring.shift.fill(0);
    let isPlain = true;
    for (let i = starts[sector]; i < starts[sector + 1]; i++) {
      const h = items[i];
      if (twins[h] >= 0 && sideCount(net, net.edgeOf[h]) > 2) isPlain = false;
      if (twins[h] >= 0 && polygons && polygons.polygonOf[faceOf(h)] === polygons.polygonOf[faceOf(twins[h])]) continue;
      store(ring.spokes, 3 * ring.faces, between(d, positions, corners[h], corners[next(h)]));
      if (polygons) store(ring.diagonals, 3 * ring.faces, this.toCentre(e, polygons, h));
      ring.faces++;
    }
    store(ring.spokes, 3 * ring.faces, between(d, positions, corners[last], corners[previous(last)]));
    return isPlain && ring.faces > 0;
  }

  /** The way from a corner to the centre of its polygon. */
  private toCentre(out: Vec3, { polygonOf, sides: { starts, items } }: Polygons, h: number): Vec3 {
    const { positions, centres } = this;
    const { corners } = this.net;
    const polygon = polygonOf[faceOf(h)];
    const size = starts[polygon + 1] - starts[polygon];
    const origin = corners[3 * polygon];
    const known = size > 4 && centres.get(polygon);
    if (known) out.set(known);
    else {
      set(out, 0, 0, 0);
      for (let i = starts[polygon]; i < starts[polygon + 1]; i++) {
        addScaled(out, out, between(d, positions, origin, corners[items[i]]), 1 / size);
      }
      if (size > 4) centres.set(polygon, out.slice());
    }
    return addScaled(out, out, between(d, positions, corners[h], origin), 1);
  }
}

/** The vertices that share a polygon with some others. */
function reachOf(net: Net, { polygons }: Cage, changed: Int32Array): Int32Array {
  const near = withNeighbours(net, changed);
  if (!polygons || near.length === net.vertexCount) return near;
  const { starts, items } = polygons.sides;
  const reached = new Set(near);
  for (const polygon of new Set(facesAround(net, changed).map((face) => polygons.polygonOf[face]))) {
    for (let i = starts[polygon]; i < starts[polygon + 1]; i++) reached.add(net.corners[items[i]]);
  }
  return Int32Array.from(reached).sort();
}

/** Follows a change of the cage's positions, and returns the net's vertices whose point or normal may differ. */
export function* poseLimits(net: Net, cage: Cage, positions: Float64Array, changed: Int32Array): Steps<Int32Array> {
  const moved = reachOf(net, cage, changed);
  const limits = new Limits(net, cage, positions);
  const normals = (net.fittedNormals ??= new Float64Array(3 * net.sectorCount));
  yield* inSlices(0, 1, moved, (vertices) => vertices.forEach((vertex) => limits.place(vertex, normals)));
  return moved;
}
