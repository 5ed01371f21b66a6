// The controls of one surface, by the mended mesh's own numbers. Their values live in its pose, and so pass through
// updates and between threads.
import { range } from '../math/lists.js';
import { dot, dotAt, load, normalize, vec3, type Vec3 } from '../math/vec3.js';
import { faceOf, next, ownerOf, sideCount } from '../mesh/edges.js';
import { isSmoothEdge } from '../mesh/frames.js';
import type { Net } from '../mesh/net.js';
import { TIP } from '../mesh/normals.js';
import { facesAround } from '../mesh/regions.js';
import { PointEvaluator } from '../query/evaluator.js';
import { CENTRE, EDIT_STRIDE, FULLNESS, PLANAR, SPLIT } from '../schemes/a-patch/patches.js';
import { tiltAxes } from '../schemes/fair/index.js';
import { FLATNESS, lastLayer, SECTOR_EDIT_STRIDE } from '../schemes/fair/state.js';
import type { Surface } from '../surface/surface.js';
import { aPatchesOf } from './a-patches.js';
import { controlOf, move, type ShapeControl } from './control.js';
import { Planner } from './trial.js';

const MAX_WEIGHT = 4;
const MAX_FLATNESS = 1.5;
/** Degrees. */
const MAX_TILT = 45;

export class Controls {
  readonly net: Net;
  readonly planner: Planner;
  private readonly faceEdits: Float64Array;
  private readonly edgeEdits: Float64Array;
  private readonly sectorEdits: Float64Array;

  constructor(surface: Surface) {
    const parts = aPatchesOf(surface, 'shape control');
    const net = (this.net = surface.table.net);
    this.planner = new Planner(surface, parts);
    const edits = (parts.state.edits ??= {
      faces: new Float64Array(EDIT_STRIDE * net.faceCount),
      edges: new Float64Array(net.edgeCount),
      sectors: new Float64Array(SECTOR_EDIT_STRIDE * net.sectorCount),
    });
    [this.faceEdits, this.edgeEdits, this.sectorEdits] = [edits.faces, edits.edges, edits.sectors];
  }

  /** One of the weights in a-patch/patches.ts, on each of some faces. A bridge has only its fullness, and a split face no centre. */
  weight(faces: number[], weightOf: (face: number) => number): ShapeControl {
    const { faceKinds } = this.planner.surface;
    const corners = faces.flatMap((face) => [...this.net.corners.subarray(3 * face, 3 * face + 3)]);
    const slots = faces.map((face) => EDIT_STRIDE * face + weightOf(face));
    const acts = (face: number): boolean => {
      const [kind, weight] = [faceKinds[face], weightOf(face)];
      // The centre's own value may be what split the face.
      if (kind === SPLIT && weight === CENTRE) return this.faceEdits[EDIT_STRIDE * face + CENTRE] !== 0;
      return kind < PLANAR || (kind > PLANAR && weight === FULLNESS && this.facesOut(face));
    };
    const site = { edits: this.faceEdits, slots, vertices: Int32Array.from(new Set(corners)).sort() };
    return controlOf(this.planner, site, () => (faces.some(acts) ? MAX_WEIGHT : 0));
  }

  /** A bump rises along its face's normal, which is inward where a bridge has folded over. */
  private facesOut(face: number): boolean {
    const centre = new PointEvaluator(this.planner.surface).evaluate(face, 1 / 3, 1 / 3);
    return dotAt(load(vec3(), centre, 3), this.net.faceNormals, 3 * face) > 0;
  }

  sway(edge: number): ShapeControl {
    const { net, planner } = this;
    const h = ownerOf(net, edge);
    const vertices = Int32Array.of(net.corners[h], net.corners[next(h)]).sort();
    const isFree = (): boolean =>
      !!planner.parts.patches.implicitEdges[edge] &&
      (isSmoothEdge(net, edge) || sideCount(net, edge) === 1) &&
      [h, Math.max(h, net.twins[h])].every((side) => planner.surface.faceKinds[faceOf(side)] !== PLANAR);
    return controlOf(planner, { edits: this.edgeEdits, slots: [edge], vertices }, () => (isFree() ? MAX_WEIGHT : 0));
  }

  flatness(vertex: number): ShapeControl {
    const { vertexSectors, normalOrigins } = this.net;
    const sectors = [...range(vertexSectors[vertex + 1] - vertexSectors[vertex])].map((i) => vertexSectors[vertex] + i);
    const site = {
      edits: this.sectorEdits,
      slots: sectors.map((s) => SECTOR_EDIT_STRIDE * s + FLATNESS),
      vertices: Int32Array.of(vertex),
    };
    const faces = facesAround(this.net, site.vertices);
    const acts = (): boolean =>
      sectors.some((s) => normalOrigins[s] !== TIP) &&
      faces.some((face) => this.planner.surface.faceKinds[face] !== PLANAR);
    return controlOf(this.planner, site, () => (acts() ? MAX_FLATNESS : 0));
  }

  tilt(vertex: number, axis: number): ShapeControl {
    const slots = [SECTOR_EDIT_STRIDE * this.net.vertexSectors[vertex] + axis];
    const site = { edits: this.sectorEdits, slots, vertices: Int32Array.of(vertex) };
    return controlOf(this.planner, site, () => (this.hasOneNormal(vertex) ? MAX_TILT : 0));
  }

  /** Sets both tilts at once. */
  turn(vertex: number, direction: Vec3): void {
    if (!this.hasOneNormal(vertex)) return;
    const sector = this.net.vertexSectors[vertex];
    const [normal, along, across] = [vec3(), vec3(), vec3()];
    normalize(load(normal, lastLayer(this.planner.parts.patches.fairing).gradients, 3 * sector));
    tiltAxes(this.net, sector, normal, along, across);
    const tilts = [dot(direction, along), dot(direction, across)];
    const sine = Math.hypot(...tilts);
    const degrees = Math.min(MAX_TILT, (Math.atan2(sine, dot(direction, normal)) * 180) / Math.PI);
    const site = {
      edits: this.sectorEdits,
      slots: [0, 1].map((axis) => SECTOR_EDIT_STRIDE * sector + axis),
      vertices: Int32Array.of(vertex),
    };
    const targets = tilts.map((x) => (x * degrees) / sine || 0);
    move(this.planner, site, targets, true);
  }

  /** A copy of all edits, for `restore`. */
  save(): Float64Array[] {
    return [this.faceEdits, this.edgeEdits, this.sectorEdits].map((edits) => edits.slice());
  }

  reset(): void {
    this.restore(this.save().map((edits) => edits.fill(0)));
  }

  restore([faces, edges, sectors]: Float64Array[]): void {
    const { net, faceEdits, edgeEdits, sectorEdits } = this;
    const edited = new Set<number>();
    net.corners.forEach((vertex, h) => {
      const [face, sector] = [EDIT_STRIDE * faceOf(h), SECTOR_EDIT_STRIDE * net.sectorOf[h]];
      let differs = edgeEdits[net.edgeOf[h]] !== edges[net.edgeOf[h]];
      for (let k = face; k < face + EDIT_STRIDE; k++) differs ||= faceEdits[k] !== faces[k];
      for (let k = sector; k < sector + SECTOR_EDIT_STRIDE; k++) differs ||= sectorEdits[k] !== sectors[k];
      if (differs) edited.add(vertex).add(net.corners[next(h)]);
    });
    const vertices = Int32Array.from(edited).sort();
    const publish = this.planner.begin(vertices);
    faceEdits.set(faces);
    edgeEdits.set(edges);
    sectorEdits.set(sectors);
    this.planner.plan(vertices);
    publish();
  }

  /** On a crease the normals fix the crease's direction between them, and a tip has none. */
  private hasOneNormal(vertex: number): boolean {
    const { vertexSectors, normalOrigins } = this.net;
    return vertexSectors[vertex + 1] - vertexSectors[vertex] === 1 && normalOrigins[vertexSectors[vertex]] !== TIP;
  }
}
