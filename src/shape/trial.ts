// An edit is tried before it is kept. The builder plans the faces around it again, with all its sign conditions, and the
// edit is sound if that bridges no further face and folds no bridge.
import { facesAround, withNeighbours } from '../mesh/regions.js';
import { planEdits, settledKind, settleKinds } from '../schemes/a-patch/family.js';
import { BRIDGED, cubicSidesOf } from '../schemes/a-patch/patches.js';
import { leastBridgeArea } from '../schemes/bridge/folds.js';
import { writeHeader } from '../patch/header.js';
import type { Surface } from '../surface/surface.js';
import type { APatchParts } from './a-patches.js';

/** No edit shrinks a bridge's least area below this share of its face's, or below what it was without edits. */
const LEAST_AREA = 0.1;

/** Plans faces again after edits, and knows how tight each bridge was before them. */
export class Planner {
  readonly surface: Surface;
  readonly parts: APatchParts;
  private readonly record: Float64Array;
  private readonly floors = new Map<number, number>();
  private version = -1;

  constructor(surface: Surface, parts: APatchParts) {
    this.surface = surface;
    this.parts = parts;
    this.record = new Float64Array(surface.stride);
  }

  /** Follows the edits at some vertices, and returns the faces that may differ. `faceKinds` stay as they are. */
  plan(vertices: Int32Array): Int32Array {
    const { family, patches, state } = this.parts;
    return planEdits(family, this.surface.table.net, patches, state, vertices);
  }

  /** Takes note of the faces that edits at some vertices can reach. The function returned publishes those that changed. */
  begin(vertices: Int32Array): () => void {
    const { surface, floors } = this;
    const { patches, state } = this.parts;
    if (surface.version !== this.version) floors.clear();
    this.version = surface.version;
    const { net } = surface.table;
    const corners = Array.from(this.plan(vertices), (face) => [...net.corners.subarray(3 * face, 3 * face + 3)]);
    // Mending can reach two rings of faces farther once there is an edit.
    const faces = facesAround(net, withNeighbours(net, Int32Array.from(new Set(corners.flat()))));
    const before = Array.from(faces, (face) => this.describe(face).slice());
    for (const face of faces) {
      if (patches.faceKinds[face] !== BRIDGED || floors.has(face)) continue;
      floors.set(face, Math.min(LEAST_AREA, this.areaOf(face)));
    }
    return () => {
      const kinds = faces.map((face) => patches.faceKinds[face]);
      settleKinds(net, patches, state, faces);
      const changed = faces.filter(
        (face, i) =>
          kinds[i] !== patches.faceKinds[face] || this.describe(face).some((x, k) => !Object.is(x, before[i][k])),
      );
      if (changed.length > 0) surface.markChanged(changed);
      this.version = surface.version;
    };
  }

  isSound(vertices: Int32Array): boolean {
    const { patches, state } = this.parts;
    return this.plan(vertices).every((face) =>
      patches.faceKinds[face] === BRIDGED
        ? !(this.areaOf(face) < this.floors.get(face)!)
        : settledKind(this.surface.table.net, patches, state, face) !== BRIDGED,
    );
  }

  private describe(face: number): Float64Array {
    this.surface.expand(face, this.record.fill(0));
    return this.record;
  }

  private areaOf(face: number): number {
    const { net } = this.surface.table;
    const { family, patches } = this.parts;
    writeHeader(net, face, this.record);
    family.writeBridge(net, patches, face, this.record, cubicSidesOf(net, patches, face));
    return leastBridgeArea(family.bridgeKernel, this.record);
  }
}
