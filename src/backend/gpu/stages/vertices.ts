// The fifth stage: the corner vertices from the control points, each kind's samples from its records, and then the
// copies along creases and seams.
import cornersShader from '../../../../shaders/stages/corners.wgsl?raw';
import stitchShader from '../../../../shaders/stages/stitch.wgsl?raw';
import vertexShader from '../../../../shaders/stages/vertex.wgsl?raw';
import samplesShader from '../../../../shaders/stages/vertices.wgsl?raw';
import { range } from '../../../math/lists.js';
import { recordShader } from '../../../patch/header.js';
import type { Kernel } from '../../../patch/kernel.js';
import { curvatureShader } from '../../../sample/curvature.js';
import { changedAfter } from '../changes.js';
import type { ChunkSetting, Job, Placement } from '../job.js';
import { layoutShader, offsetOf } from '../layout.js';
import type { Recipe } from '../pipelines.js';
import type { Topology } from '../topology.js';
import { STORAGE } from '../usage.js';
import { WorkLists, type WorkList } from '../work-lists.js';
import type { ControlPoints } from './control-points.js';
import type { Records } from './records.js';

/** Invocations that share a face or a strip in the parallel layout. Most adaptive faces have few samples. */
const LANES = { uniform: 32, adaptive: 8, stitch: 8 };

/** The corner vertices and the faces that one job writes. */
export interface Work {
  corners: WorkList[];
  faces: WorkList[];
}

export class Vertices {
  readonly #setting: ChunkSetting;
  readonly #topology: Topology;
  readonly #points: ControlPoints;
  readonly #records: Records;
  readonly #hasCurvature: boolean;
  readonly #owners?: GPUBuffer;
  readonly #allCorners: WorkLists;
  readonly #changedCorners: WorkLists;
  #everything?: Work;
  /** What the last job filled the output with. */
  #filled?: { version: number; blended: boolean };

  constructor(setting: ChunkSetting, topology: Topology, points: ControlPoints, records: Records) {
    const { buffers, layout, piece, surface } = setting;
    this.#setting = setting;
    this.#topology = topology;
    this.#points = points;
    this.#records = records;
    this.#hasCurvature = offsetOf(layout, 'curvature') >= 0;
    if (this.#hasCurvature) this.#owners = buffers.from('corner owners', records.findOwners(), STORAGE);
    // Only its curvature takes a kernel to a corner vertex. Without it, one list has them all.
    const kindOf = this.#hasCurvature ? (point: number) => surface.faceKinds[points.faces[point]] : () => 0;
    const listing = { count: piece.cornerVertexCount, kindOf };
    this.#allCorners = new WorkLists(setting, { name: 'corner lists', ...listing });
    this.#changedCorners = new WorkLists(setting, { name: 'changed corners', ...listing });
  }

  /** Lists what a job must write. `isRepeat` says that the output holds the last job's, at the same levels. */
  list(job: Job, isRepeat: boolean): Work {
    const { surface, piece } = this.#setting;
    const filled = this.#filled;
    this.#filled = { version: surface.version, blended: job.blended };
    if (job.onlyChanged && isRepeat && !job.view && filled?.blended === job.blended) {
      const changed = changedAfter(surface, this.#points.faces.subarray(0, piece.cornerVertexCount), filled.version);
      return { corners: this.#changedCorners.write(changed), faces: this.#records.listChanged(filled.version) };
    }
    const faces = this.#records.lists;
    const last = this.#everything;
    const isListed = last && (last.faces === faces || !this.#hasCurvature);
    const corners = isListed ? last.corners : this.#allCorners.write(range(piece.cornerVertexCount));
    return (this.#everything = { corners, faces });
  }

  record(pass: GPUComputePassEncoder, job: Job, work: Work, placement: Placement, vertices: GPUBuffer): void {
    const { pipelines, surface, piece } = this.#setting;
    const { faces, originals } = this.#topology;
    const { positions, normals, attributes } = this.#points;
    const records = this.#records.buffer;
    const shared = { normals, attributes, vertices };
    for (const { kind, count, binding: workList } of work.corners) {
      const kernel = this.#hasCurvature ? surface.kinds[kind].kernel : undefined;
      const bindings = { ...shared, positions, workList, owners: this.#owners, records: kernel && records };
      pipelines.dispatch(pass, this.#corners(kernel), count, bindings);
    }
    if (!job.adaptive && job.level === 1) return;
    for (const { kind, count, binding: workList } of work.faces) {
      const recipe = this.#samples(surface.kinds[kind].kernel, job);
      pipelines.dispatch(pass, recipe, count, { ...shared, ...placement, records, faces, workList });
    }
    const copies = piece.stripSides.length - piece.edgeCount;
    pipelines.dispatch(pass, this.#stitch(job), copies, { ...placement, originals, vertices });
  }

  #corners(kernel?: Kernel): Recipe {
    return this.#writer(kernel ? `${kernel.name} corners` : 'corners', cornersShader, kernel);
  }

  #samples(kernel: Kernel, { adaptive, fractional, blended }: Job): Recipe {
    const { pipelines, layout } = this.#setting;
    const values = {
      adaptive,
      fieldCount: layout.fields.length,
      fractional,
      hasParts: !!kernel.hasParts,
      sidesApart: !pipelines.isParallel && !adaptive && !fractional && !!kernel.hasQuickSides,
      blended: blended && offsetOf(layout, 'normal') >= 0,
    };
    const lanes = adaptive ? LANES.adaptive : LANES.uniform;
    return { ...this.#writer(kernel.name, samplesShader, kernel, values), lanes };
  }

  /** A shader that writes whole vertices. */
  #writer(name: string, shader: string, kernel?: Kernel, values?: Recipe['values']): Recipe {
    const { surface, layout } = this.#setting;
    const curvature = this.#hasCurvature;
    const patch = (): string => (kernel ? recordShader + kernel.shader + (curvature ? curvatureShader : '') : '');
    return {
      name,
      values: { ...values, stride: kernel ? surface.stride : 0, vertexStride: layout.stride, curvature },
      variant: layout.key,
      source: () => patch() + vertexShader + shader + layoutShader(layout),
    };
  }

  #stitch({ adaptive }: Job): Recipe {
    const { layout } = this.#setting;
    const values = { adaptive, vertexStride: layout.stride, position: offsetOf(layout, 'position') };
    return { name: 'stitch', lanes: LANES.stitch, values, source: () => stitchShader };
  }
}
