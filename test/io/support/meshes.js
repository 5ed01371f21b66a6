import { readMesh } from 'apatch/io';
import { cross, dot, norm, sub } from '../../support/measure.js';

export { bytesOf, png } from './bytes.js';

export const rowOf = (values, size, row) => Array.from({ length: size }, (_, k) => values[size * row + k] + 0);

/** For each triangle, the values at its three corners. */
export function triangles({ positions, indices }, values = positions, size = 3) {
  return Array.from({ length: indices.length / 3 }, (_, face) =>
    rowOf(indices, 3, face).map((vertex) => rowOf(values, size, vertex)),
  );
}

export const cornerValues = (mesh, name) => triangles(mesh, mesh.attributes[name].values, mesh.attributes[name].size);

export const faceNormal = ([a, b, c]) => cross(sub(b, a), sub(c, a));

export const area = (mesh) => triangles(mesh).reduce((sum, corners) => sum + norm(faceNormal(corners)) / 2, 0);

/** Positive when the faces look outwards. */
export const volume = (mesh) => triangles(mesh).reduce((sum, [a, b, c]) => sum + dot(a, cross(b, c)) / 6, 0);

/** Directed edges with no partner running the other way, by exact position. */
export function openEdges(mesh) {
  const edges = new Set(triangles(mesh).flatMap((corners) => corners.map((p, k) => `${p}>${corners[(k + 1) % 3]}`)));
  return [...edges].filter((edge) => !edges.has(edge.split('>').reverse().join('>')));
}

export const textOf = (bytes) => new TextDecoder().decode(bytes);

/** Reads with `files` as the folder, and adds the warnings and the paths asked for to the mesh. */
export async function read(data, { files = {}, ...options } = {}) {
  const [warnings, asked] = [[], []];
  const readFile = (path) => (asked.push(path), Object.hasOwn(files, path) ? Buffer.from(files[path]) : undefined);
  return {
    ...(await readMesh(data, { readFile, onWarning: (text) => warnings.push(text), ...options })),
    warnings,
    asked,
  };
}

/** The code and message with which reading fails. */
export async function refusal(data, options) {
  const error = await read(data, options).then(
    () => new Error('the file was read'),
    (thrown) => thrown,
  );
  if (error.name !== 'ApatchError') throw error;
  return `${error.code}: ${error.message}`;
}
