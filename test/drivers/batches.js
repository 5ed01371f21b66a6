// Comparisons of batches, in the caller's buffers and in packed formats.
import { buildSurface, closestPoint, tessellate } from 'apatch';
import { mat3, mat4, vec3 } from 'gl-matrix';
import { NO_CREASES, torus } from '../support/fixtures.js';
import { degrees, maxOf, measure, norm, sub } from '../support/measure.js';
import { readDrawn } from './buffers.js';
import { cameraAt, dressed, PACKED } from './specimens.js';

const RING = dressed(torus(8, 5, { jitter: 0.2 }));
/** The distance that counts as 1: 10⁻⁵ of the diagonal of all members. */
const POSITION_TOLERANCE = 1e-4;
const ATTRIBUTE_TOLERANCE = 1e-3;

const placed = (offset, scale) =>
  mat4.scale([], mat4.rotate([], mat4.fromTranslation([], offset), 1, [1, 2, 3]), scale);
const rowOf = ({ size, values }, i) => Array.from(values.subarray(size * i, size * (i + 1)));

/** Runs a job on a batch whose members are in the order of their draws, and reads what it leaves in buffers of our own. */
async function inBatch(tessellator, device, output, detail) {
  const [pn, cage] = ['pn', 'catmull-clark'].map((scheme) => buildSurface(RING, { ...NO_CREASES, scheme }));
  const batch = tessellator.createBatch(output);
  const usage = GPUBufferUsage.STORAGE | GPUBufferUsage.VERTEX | GPUBufferUsage.INDEX | GPUBufferUsage.COPY_SRC;
  // Neither offset is one at which a storage buffer can be bound.
  const [vertexBuffer, indexBuffer] = [260, 12].map((offset) => ({
    buffer: device.createBuffer({ size: 2 ** 21, usage }),
    offset,
  }));
  try {
    const mirrored = batch.add(pn, { material: 2, matrix: placed([-3, 0, 0], [-1, 0.5, 1]) });
    batch.add(pn, { visible: false });
    const members = [batch.add(cage), batch.add(pn, { material: 1 }), mirrored];
    await tessellator.prepare(batch, detail);
    batch.tessellate({ ...detail, vertexBuffer, indexBuffer });
    members[1].matrix = placed([3, 1, 0], [1, 1, 2]);
    batch.tessellate({ ...detail, vertexBuffer, indexBuffer });
    return { members, ...(await readDrawn(device, batch, { ...output, vertexBuffer, indexBuffer })) };
  } finally {
    for (const resource of [batch, vertexBuffer.buffer, indexBuffer.buffer]) resource.destroy();
  }
}

/** Each triangle as three corners, with all that a layout can hold for them. */
function trianglesOf({ surface, matrix, id }, detail) {
  const { positions, normals, indices, attributes } = tessellate(surface, detail);
  const [linear, turn] = [mat3.fromMat4([], matrix), mat3.normalFromMat4([], matrix)];
  const side = Math.sign(mat4.determinant(matrix));
  const unit = (vector, by) => vec3.normalize([], vec3.transformMat3([], vector, by));
  const cornerAt = (v) => {
    const rows = Object.fromEntries(Object.entries(attributes).map(([name, values]) => [name, rowOf(values, v)]));
    return {
      ...rows,
      position: vec3.transformMat4([], positions.subarray(3 * v), matrix),
      normal: unit(normals.subarray(3 * v), turn),
      tangent: [...unit(rows.tangent, linear), side * rows.tangent[3]],
      member: [id],
    };
  };
  const order = side > 0 ? [0, 1, 2] : [0, 2, 1];
  return Array.from({ length: indices.length / 3 }, (_, t) => order.map((k) => cornerAt(indices[3 * t + k])));
}

const equalToCpu = (output, detail) => async (tessellator, device) => {
  const { members, indices, attributes } = await inBatch(tessellator, device, output, detail);
  const triangles = members.flatMap((member) => trianglesOf(member, detail));
  const found = { position: 0, degrees: 0, attributes: 0, sameIndices: indices.length === 3 * triangles.length };
  const note = (name, error) => (found[name] = Math.max(found[name], error));
  for (const [t, corners] of triangles.entries()) {
    // A triangle may start at any of its corners.
    const gaps = corners.map(({ position }) => norm(sub(position, rowOf(attributes.position, indices[3 * t]))));
    const first = Math.max(0, gaps.indexOf(Math.min(...gaps)));
    for (let k = 0; k < 3; k++) {
      for (const [name, truth] of Object.entries(corners[(first + k) % 3])) {
        if (!attributes[name]) continue;
        const [row, { step }] = [rowOf(attributes[name], indices[3 * t + k]), attributes[name]];
        const gap = maxOf(row, (x, i) => Math.abs(x - truth[i]));
        if (name === 'position') note(name, gap / POSITION_TOLERANCE);
        else if (name === 'normal' && step === 0) note('degrees', degrees(row, truth));
        else note('attributes', gap / (ATTRIBUTE_TOLERANCE + step));
      }
    }
  }
  return found;
};

const onTheSurfaces = (detail) => async (tessellator, device) => {
  const { members, indices, attributes } = await inBatch(
    tessellator,
    device,
    { layout: ['position', 'member'] },
    detail,
  );
  if (indices.length <= members.length * RING.indices.length) throw new Error('no face was divided');
  const strays = Array.from({ length: 60 }, (_, i) => {
    const v = indices[Math.floor((i * indices.length) / 60)];
    const { surface, matrix } = members.find(({ id }) => id === attributes.member.values[v]);
    return closestPoint(surface, vec3.transformMat4([], rowOf(attributes.position, v), mat4.invert([], matrix)))
      .distance;
  });
  const { openEdges } = measure({ positions: attributes.position.values, indices });
  return { position: maxOf(strays) / POSITION_TOLERANCE, openEdges };
};

export function batchComparisons() {
  const [picks, settings] = [['member', 'face', 'faceUv'], { cull: false, maxTriangles: 10_000 }];
  return Object.entries({
    'at a tolerance': equalToCpu({ layout: ['position', 'normal', 'tangent', 'member'] }, { tolerance: 0.01 }),
    // With picks each face has its own normals along an edge, and only blended ones are the same from both sides of a PN edge.
    'packed, with picks and 16-bit indices': equalToCpu(
      { layout: ['position', ...PACKED[0], ...picks], indexFormat: 'uint16' },
      { level: 5, normals: 'blended' },
    ),
    'in the other packed formats': equalToCpu({ layout: ['position', ...PACKED[1]] }, { level: 5 }),
    'for two views': onTheSurfaces({ camera: [cameraAt([6, 1, 2], settings), cameraAt([-5, 2, -3], settings)] }),
  });
}
