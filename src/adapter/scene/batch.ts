// One GPU batch for the meshes of a scene that have the same attributes. Each mesh and instance gets its own levels.
import type { Displacements } from '../../sample/displace/types.js';
import type { Surface } from '../../surface/surface.js';
import { DeviceError, type BatchMember, type GpuBatch, type Tessellator } from '../../backend/gpu/index.js';
import { multiply, type Eye } from '../view.js';
import { shareOf, type Detail } from './options.js';

/** Past this many faces in all, the instances of a mesh are better off sharing one tessellation. */
export const MOST_INSTANCED_FACES = 2 ** 17;

/** How a mesh is drawn in this frame. */
export interface Casting {
  surface: Surface;
  /** Which indirect draw it is in. */
  slot: number;
  displacement?: Displacements;
}

export interface BatchView {
  detail: Detail;
  eyes: readonly Eye[];
  /** From the batch's coordinates to the world. */
  place: ArrayLike<number>;
  cull: boolean;
  /** The whole scene's, as for `shareOf`. */
  faceCount: number;
}

/** An engine draws nothing for a matrix that a batch would refuse. */
function canPlace(m: ArrayLike<number>): boolean {
  for (let i = 0; i < 16; i++) if (!Number.isFinite(m[i])) return false;
  return !m[3] && !m[7] && !m[11] && Math.hypot(m[0], m[1], m[2], m[4], m[5], m[6]) > 0;
}

/** In each frame: `begin`, `place` for all that is visible, and `tessellate`. */
export class SceneBatch<Owner> {
  readonly batch: GpuBatch;
  /** Called when the device has failed and the buffers are gone. */
  onFault?: () => void;
  private readonly members = new Map<Owner, BatchMember[]>();
  private isDestroyed = false;

  /** `sizes` are those of a part. */
  constructor(tessellator: Tessellator, sizes: Record<string, number>) {
    const carried = Object.entries(sizes).map(([name, size]) => ({ name, size }));
    this.batch = tessellator.createBatch({ layout: ['position', 'normal', ...carried] });
  }

  /** Hides all members. They keep their room, if `keeps` says so. */
  begin(keeps: (owner: Owner) => boolean): void {
    for (const [owner, own] of this.members) {
      for (const member of own) member.visible = false;
      if (keeps(owner)) continue;
      for (const member of own) this.batch.remove(member);
      this.members.delete(owner);
    }
  }

  /** Shows a mesh, or each of its instances in turn from 0. The matrix is copied. */
  place(owner: Owner, instance: number, matrix: ArrayLike<number>, { surface, slot, displacement }: Casting): void {
    const own = this.members.get(owner) ?? this.members.set(owner, []).get(owner)!;
    const member = (own[instance] ??= this.batch.add(surface));
    Object.assign(
      member,
      { material: slot, visible: canPlace(matrix) },
      displacement !== undefined && { displacement },
    );
    for (let i = 0; member.visible && i < 16; i++) (member.matrix as number[])[i] = matrix[i];
  }

  /** Returns whether there is anything to draw. Past the device's limits it raises `limit-exceeded`. */
  tessellate({ detail: { fixed, limits }, eyes, place, cull, faceCount }: BatchView): boolean {
    const { batch } = this;
    let [faces, isShown, isDisplaced] = [0, false, false];
    for (const own of this.members.values()) {
      faces += own.length * own[0].surface.faceKinds.length;
      isDisplaced ||= !!(own[0] as Partial<Casting>).displacement;
      isShown ||= own.some(({ visible }) => visible);
    }
    const open = eyes.filter(({ width, height }) => width * height > 0);
    if (!isShown || !canPlace(place) || (limits && open.length === 0)) return false;
    if (fixed) batch.tessellate(fixed);
    else {
      const { pixelError, maxTriangles, ...sampling } = shareOf(limits, faces, 1, faceCount, isDisplaced);
      const camera = open.map(({ viewProjection, width, height }) => {
        return { viewProjection: multiply(viewProjection, place), width, height, pixelError, maxTriangles, cull };
      });
      batch.tessellate({ ...sampling, camera });
    }
    batch.finished().catch((error) => error instanceof DeviceError && !this.isDestroyed && this.onFault?.());
    return true;
  }

  destroy(): void {
    this.isDestroyed = true;
    this.batch.destroy();
  }
}
