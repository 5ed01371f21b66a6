// What the engine adapters share: a surface, its detail, and its tessellation on either backend.
import { ApatchError } from '../errors.js';
import { diagonalOf, type Bounds } from '../math/bounds.js';
import { isFarFrom, originFor, reachOf } from '../math/origin.js';
import { patchBounds } from '../query/hierarchy.js';
import { gridGroups } from '../sample/attributes.js';
import { soundReachOf } from '../sample/blur.js';
import type { Displacements } from '../sample/displace/types.js';
import { gridOf } from '../sample/grid.js';
import { pieceOf } from '../sample/piece.js';
import type { Surface, SurfaceUpdate } from '../surface/surface.js';
import type { SamplingOptions } from '../sample/options.js';
import { tessellate } from '../backend/cpu/tessellate.js';
import type { Tessellation } from '../sample/tessellation.js';
import { createTessellator, DeviceError } from '../backend/gpu/index.js';
import type { GpuChunk, GpuMesh, GpuTessellateOptions, Tessellator, VertexAttribute } from '../backend/gpu/index.js';
import { listDisplacements, reachOfDisplacement, stateOfDisplacement } from './displacement.js';
import { looseBounds, widened } from './measures.js';

/** Interleaved float32 vertices and 32-bit indices, in as many chunks as the device's limits call for. */
export interface GpuOutput {
  chunks: readonly GpuChunk[];
  attributes: readonly VertexAttribute[];
  arrayStride: number;
}

export type Output = GpuOutput | Tessellation<Float32Array>;

/** Meshes on one device share its compiled kernels. */
const tessellators = new WeakMap<GPUDevice, Promise<Tessellator>>();

export function tessellatorOf(device: GPUDevice): Promise<Tessellator> {
  let tessellator = tessellators.get(device);
  if (!tessellator) {
    tessellators.set(device, (tessellator = createTessellator(device)));
    tessellator.catch(() => tessellators.delete(device));
  }
  return tessellator;
}

/** The origin of a surface that float32 holds well enough where it is. */
export const NO_ORIGIN: readonly number[] = [0, 0, 0];

/** The default level, unless that would pass this many triangles: an engine's rays try every one. */
const READERS_TRIANGLES = 2 ** 18;

const levelForReaders = ({ faceKinds }: Surface): number =>
  Math.max(1, Math.min(8, Math.floor(Math.sqrt(READERS_TRIANGLES / faceKinds.length))));

export class Smoothing {
  readonly surface: Surface;
  /** The point of the surface's space to which the last output is relative. */
  origin = NO_ORIGIN;
  mayMoveOrigin: boolean;
  /** For the next tessellation and those after it. */
  displacement?: Displacements;
  /** In diagonals. It is measured once, since that poses a cage's surface on the CPU. */
  private soundReach?: number;
  /** Called when the device has failed and the buffers are gone. Drawing them would spoil the engine's whole frame. */
  onFault?: () => void;
  private detail: GpuTessellateOptions;
  private gpuMesh?: GpuMesh;
  /** All that the last output depends on. */
  private shown?: string;
  /** The result of `onCpu`, and all that it depends on. */
  private copy?: Tessellation<Float32Array>;
  private copied?: string;
  private counts?: ReturnType<Smoothing['outline']>;
  private isDestroyed = false;
  /** Normals that the surface ignored, such as one for each face, must not come back with a pose. */
  readonly takesNormals: boolean;

  constructor(surface: Surface, detail: SamplingOptions, mayMoveOrigin: boolean) {
    this.surface = surface;
    this.mayMoveOrigin = mayMoveOrigin;
    this.detail = detail;
    this.takesNormals = surface.report.normals === 'given';
  }

  get backend(): 'gpu' | 'cpu' {
    return this.gpuMesh ? 'gpu' : 'cpu';
  }

  /** Tessellates on this device from now on. */
  async moveTo(device: GPUDevice): Promise<void> {
    this.upload(await tessellatorOf(device));
  }

  upload(tessellator: Tessellator): void {
    if (this.isDestroyed) return;
    this.shown = undefined;
    this.gpuMesh?.destroy();
    const layout = ['position', 'normal', ...Object.keys(this.surface.table.attributes)];
    this.gpuMesh = tessellator.upload(this.surface, { layout });
  }

  /** A detail that is refused is not kept. */
  tessellate(detail = this.detail): Output {
    this.checkAlive();
    const { gpuMesh, displacement } = this;
    const displaced = listDisplacements(displacement).length > 0 && { displacement };
    const origin = this.mayMoveOrigin ? this.chooseOrigin() : NO_ORIGIN;
    gpuMesh?.tessellate({ ...detail, ...displaced, origin });
    gpuMesh?.finished().catch((error) => {
      if (!(error instanceof DeviceError)) return;
      this.shown = undefined;
      this.onFault?.();
    });
    const output = gpuMesh
      ? { chunks: gpuMesh.chunks, attributes: gpuMesh.vertexAttributes, arrayStride: gpuMesh.vertexLayout.arrayStride }
      : tessellate(this.surface, { ...detail, ...displaced, origin, precision: 'float32' });
    const copied = this.stateOf({ ...detail, origin, camera: detail.camera && [] });
    if (copied !== this.copied || this.mayHaveNewMaps) [this.copy, this.copied] = [undefined, copied];
    this.origin = origin;
    this.detail = { ...detail };
    this.shown = this.stateOf(detail);
    return output;
  }

  /** Like `tessellate`, but it does nothing if the last output still serves, as under a camera at rest. */
  refresh(detail = this.detail): Output | undefined {
    this.checkAlive();
    return this.stateOf(detail) === this.shown && !this.mayHaveNewMaps ? undefined : this.tessellate(detail);
  }

  /** Of the surface as it is drawn, in its own coordinates: a close box, or one that is cheap enough for every frame. */
  bounds(isClose: boolean): Bounds {
    const bounds = isClose ? patchBounds(this.surface) : looseBounds(this.surface);
    return widened(bounds, reachOfDisplacement(this.displacement, !!this.gpuMesh, diagonalOf(bounds)));
  }

  /** The last output on the GPU, made again for those who read vertices. A camera's cannot be, so a level stands for it. */
  onCpu(): Tessellation<Float32Array> {
    this.checkAlive();
    const { surface, origin, displacement } = this;
    const { camera, ...detail } = this.detail;
    const sampling = camera ? { level: levelForReaders(surface), normals: detail.normals } : detail;
    return (this.copy ??= tessellate(surface, { ...sampling, displacement, origin, precision: 'float32' }));
  }

  /** The counts and groups that `onCpu` has under a camera. */
  outline(): Pick<GpuChunk, 'vertexCount' | 'indexCount' | 'groups'> {
    if (this.counts) return this.counts;
    const { table } = this.surface;
    const { net } = table;
    const grid = gridOf(net, pieceOf(table, { start: 0, count: net.faceCount }), levelForReaders(this.surface));
    return (this.counts = {
      vertexCount: grid.vertexCount,
      indexCount: grid.indexCount,
      groups: gridGroups(table, grid),
    });
  }

  /** Rejects if the device failed at the work so far. */
  async finished(): Promise<void> {
    await this.gpuMesh?.finished();
  }

  update(change: SurfaceUpdate): void {
    this.checkAlive();
    this.surface.update(change);
  }

  destroy(): void {
    this.isDestroyed = true;
    this.gpuMesh?.destroy();
  }

  checkAlive(): void {
    if (this.isDestroyed) throw new ApatchError('invalid-state', 'this smooth mesh has been disposed of');
  }

  private get mayHaveNewMaps(): boolean {
    return listDisplacements(this.displacement).some(({ version }) => version === undefined);
  }

  private stateOf(detail: GpuTessellateOptions): string {
    return JSON.stringify([this.surface.version, this.mayMoveOrigin, detail]) + stateOfDisplacement(this.displacement);
  }

  /** It stays while it serves, since the GPU must upload everything again for another. */
  private chooseOrigin(): readonly number[] {
    const { surface } = this;
    const { bounds } = surface;
    const serves = (origin: readonly number[]): boolean => {
      const diagonal = diagonalOf(bounds);
      if (diagonal === 0 || !isFarFrom(bounds, origin)) return true;
      return reachOf(bounds, origin) <= diagonal * (this.soundReach ??= soundReachOf(surface) / diagonal);
    };
    return [NO_ORIGIN, this.origin].find(serves) ?? originFor(bounds);
  }
}
