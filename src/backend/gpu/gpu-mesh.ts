// A lone surface: a batch of one, or past the device's limits several such, each with a piece of the surface.
import { ApatchError } from '../../errors.js';
import type { Group } from '../../mesh/mesh.js';
import { badOption } from '../../options.js';
import type { PatchTable } from '../../patch/table.js';
import { facesOfGroup } from '../../sample/attributes.js';
import { checkFaces } from '../../sample/options.js';
import { pieceOf, type FaceRange } from '../../sample/piece.js';
import type { Tessellation } from '../../sample/tessellation.js';
import type { Surface } from '../../surface/surface.js';
import type { Buffers } from './buffers.js';
import type { GpuChunk } from './chunk.js';
import { GpuOutput } from './gpu-output.js';
import { loneHeap, type Heap } from './heap.js';
import type { Workshop } from './job.js';
import type { GpuTessellateOptions, OutputOptions } from './options.js';
import { identity, largestBufferOf, rosterOf, shareOf, type Need, type Roster, type Share } from './plan.js';
import { readChunks } from './read.js';
import { Resident } from './resident.js';

/** Pieces repeat the vertices on their borders, so together they are larger than the whole. */
const BORDER_GROWTH = 1.1;

export interface UploadOptions extends OutputOptions {
  /** Take only these faces. Pieces made with the same options meet bit for bit. Default: all. */
  faces?: FaceRange | undefined;
}

/** A surface on a device, and the buffers it was last tessellated into. `Tessellator.upload` makes one. */
export class GpuMesh extends GpuOutput implements GpuChunk {
  readonly #surface: Surface;
  readonly #table: PatchTable;
  #whole: Roster;

  /** @internal */
  constructor(workshop: Workshop, surface: Surface, options: UploadOptions) {
    super(workshop, options, surface.table.attributes);
    this.#surface = surface;
    const { formats, carried } = this.setting.layout;
    this.#table = formats?.tableFor(surface, carried) ?? surface.table;
    this.#whole = this.#rosterOf(checkFaces(surface, options.faces));
  }

  /** One, unless the output is past the device's limits. They may be replaced, so read this after each `tessellate`. */
  get chunks(): readonly GpuChunk[] {
    return this.current();
  }

  /** The input's groups as ranges of `indexBuffer`. With a camera they are in `indirectBuffer` instead. */
  get groups(): Group[] {
    return this.only().groups;
  }

  /**
   * Binds the buffers, the vertices to slot 0, and draws with the pipeline that the caller has set.
   * With `group`, an index into the mesh's `groups`, it draws only that one.
   */
  draw(pass: GPURenderPassEncoder | GPURenderBundleEncoder, group?: number): void {
    const { groups } = this.#table;
    if (group !== undefined && !(typeof group === 'number' && groups[group])) {
      throw badOption('group', `an index into the mesh's ${groups.length} groups`, group);
    }
    for (const chunk of this.current()) chunk.draw(pass, group);
  }

  /**
   * Copies the last submitted tessellation to the CPU, as one mesh. Attributes that are not in the layout as float32
   * are made there. The layout must have a float32 `normal`. Picks are left out.
   */
  async read(): Promise<Tessellation<Float32Array>> {
    return this.faults.read(readChunks(this.setting, this.#whole.residents[0], this.current()));
  }

  /** @internal */
  protected roster({ displacement }: GpuTessellateOptions): Roster {
    // From the first displacement on, pieces keep more of their neighbours.
    const widen = this.setting.extras?.withRings;
    if (displacement && this.#whole.widen !== widen) {
      const { piece } = this.#whole.residents[0];
      this.#whole = piece.count < this.#table.net.faceCount ? this.#rosterOf(piece, widen) : { ...this.#whole, widen };
    }
    return this.#whole;
  }

  /** @internal */
  protected createHeap(buffers: Buffers): Heap {
    return loneHeap(buffers);
  }

  /** @internal The last pieces are kept while they fit, so that buffers stay where they are. */
  protected divide(whole: Roster, need: Need, last: Share[]): Share[] {
    const { setting } = this;
    const bytesOf = ({ heapSize, counts }: Share): number => largestBufferOf(setting, heapSize, counts);
    const fits = (share: Share): boolean => bytesOf(share) <= setting.limit;
    const split = (share: Share): Share[] => {
      if (fits(share)) return [share];
      const { start, count } = share.residents[0].piece;
      if (count === 1) {
        const found = `face ${this.#surface.faceSources[start]} alone needs a buffer of ${bytesOf(share)} bytes`;
        throw new ApatchError('limit-exceeded', `${found}, and this device's limit is ${setting.limit}`);
      }
      const parts = Math.min(count, Math.ceil((BORDER_GROWTH * bytesOf(share)) / setting.limit));
      const cut = (i: number): number => Math.floor((count * i) / parts);
      return Array.from({ length: parts }, (_, i) =>
        split(
          shareOf(setting, this.#rosterOf({ start: start + cut(i), count: cut(i + 1) - cut(i) }, whole.widen), need),
        ),
      ).flat();
    };
    const share = shareOf(setting, whole, need);
    const kept =
      !fits(share) && last[1] && last[1].widen === whole.widen && last.map((roster) => shareOf(setting, roster, need));
    return kept && kept.every(fits) ? kept : split(share);
  }

  #rosterOf(faces: FaceRange, widen?: Roster['widen']): Roster {
    const { net, groups } = this.#table;
    const piece = pieceOf(this.#table, faces, widen);
    const resident = new Resident(this.setting, this.#surface, piece);
    const all = [{ resident, matrix: identity(), id: 0, isMirrored: false, isMoved: false, index: 0 }];
    return {
      ...rosterOf(all, all, [0, piece.count, ...groups.flatMap((group) => facesOfGroup(net, group, piece))]),
      widen,
    };
  }
}
