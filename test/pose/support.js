// A limb with joints, and skinning written the plain way. It needs nothing of a browser, Node or Deno.
import { buildSurface } from 'apatch';
import { mat3, mat4, vec3 } from 'gl-matrix';

export const GPU_SCHEMES = ['catmull-clark', 'loop', 'pn', 'gregory', 'herron', 'nielson'];

const vectorAt = (values, i) => [values[3 * i], values[3 * i + 1], values[3 * i + 2]];

/** Two weights of four for each vertex, on joints spread along one axis, and two morphs: a swelling and a local bump. */
export function riggingOf({ positions }, jointCount = 3, axis = 1) {
  const points = Array.from({ length: positions.length / 3 }, (_, i) => vectorAt(positions, i));
  const [low, high] = [Math.min, Math.max].map((pick) => points.reduce((x, p) => pick(x, p[axis]), points[0][axis]));
  const places = points.map((p) => ((p[axis] - low) / (high - low)) * (jointCount - 1));
  const firsts = places.map((place) => Math.min(Math.floor(place), jointCount - 2));
  const reach = 0.1 * (high - low);
  const shiftsOf = (shift) => points.flatMap((_, i) => shift(places[i]));
  return {
    joints: firsts.flatMap((first) => [first + 1, 0, first, 0]),
    weights: places.flatMap((place, i) => [place - firsts[i], 0, 1 - (place - firsts[i]), 0]),
    morphs: [
      { positions: shiftsOf((place) => [reach * Math.sin(2 * place), 0, 0]), normals: shiftsOf(() => [0.1, 0, 0]) },
      { positions: shiftsOf((place) => [0, 0, reach * Math.max(0, place - 1.2)]), normals: shiftsOf(() => [0, 0, 0]) },
    ],
  };
}

/** Each joint turns from the last by an angle about z and a little about y, and is somewhat wider. */
export function bent(angle, jointCount = 3, pivot = [0, 0, 0]) {
  const matrix = mat4.identity([]);
  return Array.from({ length: jointCount }, () => {
    mat4.translate(matrix, matrix, pivot);
    mat4.scale(matrix, mat4.rotateY(matrix, mat4.rotateZ(matrix, matrix, angle), angle / 3), [1 + angle / 8, 1, 1]);
    return [...mat4.translate(matrix, matrix, vec3.negate([], pivot))];
  }).flat();
}

/** The positions, normals and tangents of a mesh in a pose. */
export function skinned(mesh, { joints, weights, morphs }, pose) {
  const count = mesh.positions.length / 3;
  const each = joints.length / count;
  const out = { positions: [], normals: mesh.normals && [], tangents: [] };
  for (let v = 0; v < count; v++) {
    const matrix = Array(16).fill(0);
    for (let i = each * v; i < each * (v + 1); i++) {
      mat4.multiplyScalarAndAdd(matrix, matrix, pose.matrices.slice(16 * joints[i]), weights[i]);
    }
    const morphed = (name) =>
      morphs.reduce(
        (sum, morph, i) => (morph[name] ? vec3.scaleAndAdd(sum, sum, vectorAt(morph[name], v), pose.weights[i]) : sum),
        vectorAt(mesh[name], v),
      );
    const turned = (vector, by) => vec3.normalize([], vec3.transformMat3([], vector, by));
    out.positions.push(...vec3.transformMat4([], morphed('positions'), matrix));
    out.normals?.push(...turned(morphed('normals'), mat3.normalFromMat4([], matrix)));
    const tangent = mesh.attributes?.tangent?.values.slice(4 * v, 4 * v + 4);
    if (tangent) out.tangents.push(...turned(tangent, mat3.fromMat4([], matrix)), tangent[3]);
  }
  return out;
}

/** A second surface, which `update` has taken to a pose. Its tangents were skinned beforehand. */
export function updated(mesh, options, { positions, normals, tangents }) {
  const attributes = { ...mesh.attributes, ...(tangents?.length && { tangent: { size: 4, values: tangents } }) };
  const surface = buildSurface({ ...mesh, attributes }, options);
  surface.update({ positions, normals });
  return surface;
}

/** Positions, and normals if there are any, in one buffer that starts where no binding can. */
export function streamsOf(device, { positions, normals }) {
  const floats = new Float32Array(65 + (7 * positions.length) / 3);
  for (let i = 0; i < positions.length; i++) {
    const at = 65 + 7 * Math.floor(i / 3) + (i % 3);
    [floats[at], floats[at + 3]] = [positions[i], normals?.[i] ?? 0];
  }
  const buffer = device.createBuffer({
    size: floats.byteLength,
    usage: GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_DST,
  });
  device.queue.writeBuffer(buffer, 0, floats);
  return { positions: { buffer, offset: 260 }, normals: normals && { buffer, offset: 272 }, stride: 28 };
}
