// The buffers and passes of shaders/stages/camera.wgsl, for one piece.
import shader from '../../../shaders/stages/camera.wgsl?raw';
import { recordShader } from '../../patch/header.js';
import type { Surface } from '../../surface/surface.js';
import { facesOfGroup } from '../../sample/attributes.js';
import { Deviation } from '../../sample/deviation.js';
import { countStarts } from '../../sample/grid.js';
import type { Piece } from '../../sample/piece.js';
import type { Buffers } from './buffers.js';
import { writeRuns } from './patch-buffers.js';
import type { Bindings, Pipelines } from './pipelines.js';
import { COPY_SRC, INDIRECT, STORAGE } from './usage.js';

/** The bytes of one indirect draw, with the three numbers that follow its arguments. */
export const DRAW_BYTES = 32;
/** `MARKS` in the shader. */
const MARKS = 83;
/** Nothing is measured again at the chosen levels, so the estimate is raised by this factor. */
const CAUTION = 1.8;
/** No side's sag counts for less than this share of the face's largest: long thin triangles miss a twist. */
const LEAST_SHARE = 0.5;

export const blockSizeOf = (piece: Piece): number => Math.ceil(Math.sqrt(countStarts(piece)));

export class CameraPasses {
  /** The draw of all faces, then one for each group. */
  readonly draws: GPUBuffer;
  private readonly estimates: GPUBuffer;
  private readonly work: GPUBuffer;
  private readonly pipelines: Pipelines;
  private readonly surface: Surface;
  private readonly piece: Piece;
  private version = -1;

  constructor(pipelines: Pipelines, buffers: Buffers, surface: Surface, piece: Piece) {
    this.pipelines = pipelines;
    this.surface = surface;
    this.piece = piece;
    const { net, groups } = surface.table;
    const ranges = [[0, piece.count], ...groups.map((group) => facesOfGroup(net, group, piece))];
    const draws = Uint32Array.from(ranges.flatMap(([first, end]) => [0, 1, 0, 0, 0, first, end, 0]));
    this.draws = buffers.from('draws', draws, STORAGE | INDIRECT | COPY_SRC);
    this.estimates = buffers.create('estimates', 16 * piece.faces.length, STORAGE);
    const words = MARKS + piece.count + 2 * (piece.edgeCount + 1) + blockSizeOf(piece);
    this.work = buffers.create('levels', 4 * words, STORAGE);
  }

  /** Uploads the estimates of changed faces, and clears the last frame's work. */
  prepare(encoder: GPUCommandEncoder): void {
    const { surface, version } = this;
    const { faces } = this.piece;
    encoder.clearBuffer(this.work);
    if (version === surface.version) return;
    const deviation = new Deviation(surface);
    const isStale = (i: number): boolean => surface.faceVersions[faces[i]] > version;
    writeRuns(this.pipelines.device, this.estimates, faces.length, isStale, (i, out, at) => {
      deviation.load(faces[i]).estimate(out, at);
      const least = LEAST_SHARE * Math.max(out[at], out[at + 1], out[at + 2]);
      for (let k = at; k < at + 3; k++) out[k] = CAUTION * Math.max(out[k], least);
    });
    this.version = surface.version;
  }

  /** Finds what each edge asks for, and raises `chosenStep` until the piece fits. */
  demand(pass: GPUComputePassEncoder, { grid, faces, originals, records, chosenStep }: Bindings): void {
    const { work, estimates } = this;
    this.run(pass, 'demand', this.piece.faces.length, { grid, faces, originals, work, records, estimates });
    this.run(pass, 'fit', this.piece.faces.length, { grid, faces, originals, work, chosenStep });
  }

  /** Fills `starts` and the draws, once every piece has made its demand. */
  place(pass: GPUComputePassEncoder, { grid, faces, originals, chosenStep, starts }: Bindings): void {
    const { work, draws, piece } = this;
    this.run(pass, 'measure', piece.faces.length, { grid, faces, originals, work, chosenStep, starts });
    this.run(pass, 'sumBlocks', blockSizeOf(piece), { grid, work, starts });
    this.run(pass, 'scanBlocks', blockSizeOf(piece), { grid, work, starts });
    this.run(pass, 'writeDraws', draws.size / DRAW_BYTES, { grid, starts, draws });
  }

  private run(pass: GPUComputePassEncoder, entryPoint: string, count: number, bindings: Bindings): void {
    const values = { adaptive: true, lanes: 1, stride: this.surface.stride };
    const pipeline = this.pipelines.get(`camera ${entryPoint}`, values, () => recordShader + shader, entryPoint);
    this.pipelines.dispatch(pass, pipeline, count, bindings);
  }
}
