// The first stage. A control point is a vertex of the net with one normal and one set of attributes, so a vertex on a
// crease or a seam has several. They are numbered as the piece's corner vertices. Later stages know only the buffers.
import { range } from '../../../math/lists.js';
import { vec3 } from '../../../math/vec3.js';
import { cornerNormal } from '../../../mesh/corner-normal.js';
import { faceOf } from '../../../mesh/edges.js';
import { changedAfter, NEVER, writeRuns } from '../changes.js';
import type { ChunkSetting } from '../job.js';
import { WORD } from '../structs.js';
import { STORAGE } from '../usage.js';

export class ControlPoints {
  /** Three floats a point. */
  readonly positions: GPUBuffer;
  readonly normals: GPUBuffer;
  /** The layout's `carried` attributes as the input has them, if there are any. */
  readonly attributes?: GPUBuffer;
  /** The face that each point changes with. */
  readonly faces: Int32Array;
  readonly #setting: ChunkSetting;
  #version = NEVER;

  constructor(setting: ChunkSetting) {
    const { buffers, piece, layout } = setting;
    const create = (name: string, floats: number): GPUBuffer =>
      buffers.create(name, WORD * floats * piece.vertexCorners.length, STORAGE);
    this.#setting = setting;
    this.faces = new Int32Array(piece.vertexCorners.length);
    for (let point = 0; point < this.faces.length; point++) this.faces[point] = faceOf(piece.vertexCorners[point]);
    this.positions = create('positions', 3);
    this.normals = create('normals', 3);
    if (layout.carriedSize > 0) this.attributes = create('attributes', layout.carriedSize);
  }

  /** Uploads what has changed on the surface since the last call. Attributes never change. */
  upload(): void {
    const { surface, piece, buffers, origin } = this.#setting;
    if (this.#version === surface.version) return;
    if (this.#version === NEVER && this.attributes) this.#uploadAttributes(this.attributes);
    // A subdivision surface's points are made on the device.
    if (surface.sampler) return void (this.#version = surface.version);
    const { net } = surface.table;
    const changed = changedAfter(surface, this.faces, this.#version);
    writeRuns(buffers.device, this.positions, 3, changed, (point, out, at) => {
      const from = 3 * net.corners[piece.vertexCorners[point]];
      for (let k = 0; k < 3; k++) out[at + k] = net.positions[from + k] - origin[k];
    });
    const normal = vec3();
    writeRuns(buffers.device, this.normals, 3, changed, (point, out, at) => {
      cornerNormal(normal, net, piece.vertexCorners[point]);
      for (let k = 0; k < 3; k++) out[at + k] = normal[k];
    });
    this.#version = surface.version;
  }

  #uploadAttributes(buffer: GPUBuffer): void {
    const { surface, piece, buffers, layout } = this.#setting;
    const { net, attributes } = surface.table;
    const carried = layout.carried.map(({ name }) => attributes[name]);
    writeRuns(buffers.device, buffer, layout.carriedSize, range(this.faces.length), (point, out, at) => {
      const source = net.cornerSources[piece.vertexCorners[point]];
      for (const { size, values } of carried) for (let k = 0; k < size; k++) out[at++] = values[size * source + k];
    });
  }
}
