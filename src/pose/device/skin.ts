// The first dispatch of a pose, which fills the cage. All that a frame uploads is its table of matrices and weights.
import skinShader from '../../../shaders/pose/skin.wgsl?raw';
import tablesShader from '../../../shaders/pose/tables.wgsl?raw';
import type { Recipe } from '../../backend/gpu/recipes.js';
import type { Recorder } from '../../backend/gpu/recorder.js';
import { boundsOfSome, type Bounds } from '../../math/bounds.js';
import { defineSchema } from '../../patch/schema.js';
import type { Deformer } from '../deformer.js';
import { ROWS, type Stance, type Streams } from '../poses.js';
import { leadersOf } from '../rest.js';
import { uploadTables, type Site } from './tables.js';

// prettier-ignore
const skinSchema = /* @__PURE__ */ defineSchema({
  INPUT_COUNT: 1, BASE_VERTEX: 1, HAS_NORMALS: 1, REST_POSITIONS: 1, REST_NORMALS: 1,
  INFLUENCES: 1, JOINTS: 1, WEIGHTS: 1,
  MORPH_ROW: 1, MORPH_STARTS: 1, MORPH_TARGETS: 1, MORPH_SHIFTS: 1,
  TANGENT_COUNT: 1, TANGENTS_AT: 1, TANGENT_STRIDE: 1, REST_TANGENTS: 1, TANGENT_VERTICES: 1,
  ESTIMATE_COUNT: 1, ESTIMATES_AT: 1,
});

/** The words of a `Frame` before its rows, and where its `stride` is. */
const FRAME_HEAD = 8;
const STRIDE = 3;

/** For joints and morphs, and for the caller's buffers. */
export const skinRecipes: Recipe[] = /* @__PURE__ */ [false, true].map((streams) => ({
  name: 'skin',
  values: { writable: true, streams },
  source: () => skinSchema.shader + tablesShader + skinShader,
}));

const centreOf = ({ min, max }: Bounds, k: number): number => (min[k] + max[k]) / 2;

/** The tangent at rest of each control point, where the layout carries one. */
function tangentsOf({ resident, setting: { layout } }: Site, { tangent }: Deformer): [Float32Array, Int32Array] {
  const { cornerSources } = resident.surface.table.net;
  const isCarried = tangent && layout.carried.some(({ name }) => name === 'tangent');
  if (!isCarried) return [new Float32Array(), new Int32Array()];
  const rows = resident.piece.vertexCorners.map((h) => cornerSources[h]);
  const values = new Float32Array(3 * rows.length).map(
    (_, i) => tangent.values[tangent.size * rows[(i / 3) | 0] + (i % 3)],
  );
  return [values, rows.map((row) => tangent.vertices[row])];
}

/** The mesh is measured from the middle of its box, at rest and in each pose, so float32 serves it far from the origin. */
export class Skinning {
  readonly restBox: Bounds;
  readonly #site: Site;
  readonly #tables: GPUBuffer;
  readonly #count: number;
  readonly #words: Uint32Array;
  readonly #floats: Float32Array;

  constructor(site: Site, deformer: Deformer) {
    const { surface, piece, offsets } = site.resident;
    const { carried, carriedSize } = site.setting.layout;
    const { vertexCount, jointCount, morphCount, positions } = deformer;
    const { net } = surface.table;
    const box = (this.restBox = boundsOfSome(positions, leadersOf(net)));
    const [tangents, tangentVertices] = tangentsOf(site, deformer);
    const before = carried.slice(
      0,
      carried.findIndex(({ name }) => name === 'tangent'),
    );
    this.#site = site;
    this.#count = Math.max(vertexCount, tangentVertices.length, piece.faces.length);
    this.#words = new Uint32Array(FRAME_HEAD + ROWS * (jointCount + 1) + 4 * Math.ceil(morphCount / 4));
    this.#floats = new Float32Array(this.#words.buffer);
    this.#tables = uploadTables(site, 'skin', skinSchema, {
      INPUT_COUNT: vertexCount,
      // A face's second corner is always a vertex of the input.
      BASE_VERTEX: surface.sampler ? net.cornerSources[1] : vertexCount,
      HAS_NORMALS: !!deformer.normals,
      REST_POSITIONS: positions.map((x, i) => x - centreOf(box, i % 3)),
      REST_NORMALS: deformer.normals,
      INFLUENCES: deformer.influences,
      JOINTS: deformer.joints,
      WEIGHTS: deformer.weights,
      MORPH_ROW: 3 * (jointCount + 1),
      MORPH_STARTS: deformer.starts,
      MORPH_TARGETS: deformer.targets,
      MORPH_SHIFTS: deformer.shifts,
      TANGENT_COUNT: tangentVertices.length,
      TANGENTS_AT: before.reduce((sum, { size }) => sum + size, offsets[4]),
      TANGENT_STRIDE: carriedSize,
      REST_TANGENTS: tangents,
      TANGENT_VERTICES: tangentVertices,
      ESTIMATE_COUNT: piece.faces.length,
      ESTIMATES_AT: offsets[5],
    });
  }

  /** `box` holds the stance's vertices. Each call that waits in an encoder has a `slot`, and so a pose, of its own. */
  record(recorder: Recorder, slot: number, cage: GPUBuffer, stance: Stance, box: Bounds, streams?: Streams): void {
    const { resident, buffers, records } = this.#site;
    const [words, floats] = [this.#words, this.#floats];
    const { matrices, weights } = stance;
    for (let k = 0; k < 3; k++) floats[k] = (streams ? 0 : centreOf(box, k)) - resident.anchor[k];
    for (let at = 0; at < matrices.length; at += 4) {
      let translation = matrices[at + 3] - centreOf(box, (at / 4) % 3);
      for (let k = 0; k < 3; k++) {
        floats[FRAME_HEAD + at + k] = matrices[at + k];
        translation += matrices[at + k] * centreOf(this.restBox, k);
      }
      floats[FRAME_HEAD + at + 3] = translation;
    }
    floats.set(weights, FRAME_HEAD + matrices.length);
    const { positions, normals = positions } = streams ?? {};
    if (positions) words.set([positions.stride, positions.shift, normals!.shift, +(normals !== positions)], STRIDE);
    recorder.dispatch(skinRecipes[+!!streams], this.#count, {
      records,
      cage,
      tables: this.#tables,
      frame: buffers.write(`pose ${slot}`, words),
      givenPositions: positions?.binding,
      givenNormals: normals?.binding,
    });
  }
}
