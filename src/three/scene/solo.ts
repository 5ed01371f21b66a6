// A tessellation of one figure, shared by its copies that are displaced alike, but for those that a batch draws.
import type { Material, Matrix4, Mesh } from 'three';
import type { Figure } from '../../adapter/scene/figure.js';
import { shareOf } from '../../adapter/scene/options.js';
import { Smoothing } from '../../adapter/smoothing.js';
import { cpuDetailOf, evenDetailOf, gpuDetailOf, type ViewLimits } from '../../adapter/view.js';
import type { GpuTessellateOptions } from '../../backend/gpu/index.js';
import type { Displacements } from '../../sample/displace/types.js';
import { Geometries } from '../geometry.js';
import { forEachPlace, isInstanced, mayCull } from '../view.js';
import type { Cover } from './cover.js';
import { copyCountOf, type Frame } from './frame.js';

const isWire = (material?: Material): boolean => !!(material as { wireframe?: boolean } | undefined)?.wireframe;

/** three.js makes a wireframe from the indices, which must then be on the CPU. */
export const isWireframe = ({ material }: Mesh): boolean =>
  Array.isArray(material) ? material.some(isWire) : isWire(material);

export class Solo {
  private readonly figure: Figure<Mesh>;
  private geometries?: Geometries;

  constructor(figure: Figure<Mesh>) {
    this.figure = figure;
  }

  /** Tessellates for some visible meshes of the figure, and has them drawn. */
  show(covers: readonly Cover[], displacement: Displacements, frame: Frame): void {
    const { fixed, limits } = frame.detail;
    const gpu = covers.some(({ mesh }) => isWireframe(mesh)) ? undefined : frame.gpu;
    if (this.geometries?.smoothing.backend !== (gpu ? 'gpu' : 'cpu')) this.dispose();
    const geometries = (this.geometries ??= this.create(frame, gpu));
    const { smoothing, lists } = geometries;
    smoothing.displacement = displacement;
    const detail = frame.shares?.get(this.figure) ?? fixed ?? this.detailOf(smoothing, covers, frame, limits);
    if (detail) geometries.fill(detail);
    for (const cover of covers) cover.show(lists[cover.part], smoothing.origin);
  }

  dispose(): void {
    this.geometries?.dispose();
    this.geometries = undefined;
  }

  private create({ mayMoveOrigin }: Frame, gpu: Frame['gpu']): Geometries {
    const { surface, parts, copies } = this.figure;
    // An instance's matrix, or a shader's offset, would come between the vertices and their origin.
    const hasInstances = copies
      .flat()
      .some((mesh) => isInstanced(mesh) || 'isInstancedBufferGeometry' in mesh.geometry);
    const smoothing = new Smoothing(surface, {}, mayMoveOrigin && !hasInstances);
    if (gpu) smoothing.upload(gpu.tessellator);
    return new Geometries(
      smoothing,
      gpu?.host,
      parts.map((part, i) => ({ part, coarse: copies[0][i].geometry })),
    );
  }

  private detailOf(
    smoothing: Smoothing,
    covers: readonly Cover[],
    frame: Frame,
    limits: ViewLimits,
  ): GpuTessellateOptions | undefined {
    const { surface, displacement } = smoothing;
    const places: number[][] = [];
    let last: Matrix4 | undefined;
    for (const { mesh, anchor, part } of covers) {
      // The parts of one copy are nearly always in one place.
      if (part > 0 && !isInstanced(mesh) && last?.equals(anchor.matrixWorld)) continue;
      forEachPlace(mesh, (last = anchor.matrixWorld), ({ elements }) => places.push([...elements]));
    }
    const sight = { eyes: frame.eyes, places, bounds: surface.bounds };
    const share = shareOf(limits, surface.faceKinds.length, copyCountOf(this.figure), frame.faceCount, !!displacement);
    // Only a tolerance counts a map's detail.
    if (smoothing.backend === 'cpu') return (displacement ? cpuDetailOf : evenDetailOf)(surface, sight, share);
    return gpuDetailOf(sight, { ...share, cull: covers.every(({ mesh }) => mayCull(mesh, frame.renderer)) });
  }
}
