import { vec3 } from '../../math/vec3.js';
import { cornerNormal } from '../../mesh/corner-normal.js';
import type { Net } from '../../mesh/net.js';
import { moveRecord, writeHeader } from '../../patch/header.js';
import { planarKernel } from '../../patch/planar.js';
import type { Grid } from '../../sample/grid.js';
import { forEachCorner, forEachFace, Samples } from '../../sample/samples.js';
import type { FloatArray } from '../../sample/tessellation.js';
import type { Surface } from '../../surface/surface.js';
import { blendNormals } from './blend.js';
import { writeContour } from './contours.js';
import type { PartWriter, partWriterOf } from './parts.js';
import { placeFlat, placeNormals, placePositions, type Vertices } from './place.js';
import { simdOf, type SimdKernel } from './simd/index.js';
import type { Precision, Programs } from './simd/program.js';

export type { Vertices };

export interface VertexJob {
  grid: Grid;
  /** That of the kernels that have WebAssembly. All else is computed in float64. */
  arithmetic: Precision;
  blended: boolean;
  /** What is taken from every position. */
  origin: number[];
  /** apatch/lean has no subdivision, and does without. */
  partWriterOf?: typeof partWriterOf;
}

const normal = /* @__PURE__ */ vec3();

/** Gives each sample to the quickest code that can find it: a contour, WebAssembly, or else the kernel's TypeScript. */
class VertexWriter {
  private readonly surface: Surface;
  private readonly net: Net;
  private readonly job: VertexJob;
  private readonly programs: Programs;
  private readonly out: Vertices;
  private readonly record: Float64Array;
  /** By kind, once a face has needed it. */
  private readonly simds: (SimdKernel | false)[] = [];
  private readonly parts?: PartWriter;
  private readonly left = new Samples();
  private found = new Float64Array(0);

  constructor(surface: Surface, job: VertexJob, programs: Programs, out: Vertices) {
    this.surface = surface;
    this.net = surface.posedNet();
    this.job = job;
    this.programs = programs;
    this.out = out;
    this.parts = surface.sampler && job.partWriterOf?.(surface.sampler, programs, job.arithmetic);
    this.record = new Float64Array(surface.stride);
  }

  writeCorner(vertex: number, h: number): void {
    const { net, job, out } = this;
    cornerNormal(normal, net, h);
    for (let k = 0; k < 3; k++) {
      out.positions[3 * vertex + k] = net.positions[3 * net.corners[h] + k] - job.origin[k];
      out.normals[3 * vertex + k] = normal[k];
    }
  }

  writeFace(face: number, samples: Samples): void {
    const { surface, net, job, record, out } = this;
    const { patches } = surface.table;
    const { contourOf } = surface.kinds[patches.faceKinds[face]];
    const { weights, vertices, firsts, interior, count } = samples;
    for (let k = 0; contourOf && k < 3; k++) {
      if (firsts[k + 1] > firsts[k])
        writeContour(net, face, k, contourOf(net, patches, 3 * face + k), samples, job.origin, out);
    }
    if (!contourOf || interior > 0) this.evaluate(face, samples, contourOf ? interior : count);
    if (job.blended) {
      writeHeader(net, face, record);
      blendNormals(net, face, record, weights, count, this.roomFor(count));
      placeNormals(record, this.found, vertices, count, out.normals);
    }
    surface.borders?.place(face, samples, job.origin, out.positions);
  }

  /** Writes the first `count` samples from the face's record. */
  private evaluate(face: number, samples: Samples, count: number): void {
    const { surface, net, job, out, left } = this;
    const { patches } = surface.table;
    const kind = patches.faceKinds[face];
    const { kernel, expand, expandInside = expand, expandRest } = surface.kinds[kind];
    if (this.parts) {
      left.count = 0;
      this.parts.write(face, samples, job.origin, out, left);
      if (left.count === 0) return;
      samples = left;
      count = left.count;
    }
    const simd = (this.simds[kind] ??= simdOf(kernel, this.programs, job.arithmetic) ?? false);
    const record = simd ? simd.record : this.record;
    writeHeader(net, face, record);
    moveRecord(record, job.origin);
    if (kernel === planarKernel) return placeFlat(record, samples, out);
    if (simd) {
      expandInside(net, patches, face, record);
      left.count = 0;
      simd.write(samples, count, out, left);
      if (left.count === 0) return;
      expandRest?.(record);
      samples = left;
      count = left.count;
    } else expand(net, patches, face, record);
    kernel.evaluate(record, samples.weights, count, this.roomFor(count));
    placePositions(record, this.found, samples.vertices, count, out.positions);
    placeNormals(record, this.found, samples.vertices, count, out.normals);
  }

  private roomFor(count: number): Float64Array {
    if (this.found.length < 6 * count) this.found = new Float64Array(6 * count);
    return this.found;
  }
}

/** `copyStrips` must follow, once all slices are written. */
export function writeVertices(surface: Surface, job: VertexJob, programs: Programs, out: Vertices): void {
  const writer = new VertexWriter(surface, job, programs, out);
  forEachCorner(job.grid, (vertex, h) => writer.writeCorner(vertex, h));
  forEachFace(job.grid, (face, samples) => writer.writeFace(face, samples));
}

/** Along creases and seams the copies take the first strip's positions, bit for bit. */
export function copyStrips({ piece, starts }: Grid, positions: FloatArray): void {
  for (let strip = piece.edgeCount; strip < piece.originals.length; strip++) {
    const original = piece.originals[strip];
    positions.copyWithin(3 * starts[strip], 3 * starts[original], 3 * starts[original + 1]);
  }
}
