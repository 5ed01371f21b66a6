// Meshes for the verdict and for mending, as { positions, indices } with `faceSizes` where they have polygons.
import { mapPoints, pointsOf } from '../support/fixtures.js';

// prettier-ignore
const QUADS = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];

/** A cube of quads, of which those in `reversed` face inward. */
export const cube = (least = [0, 0, 0], size = 1, reversed = []) => ({
  positions: [0, 1, 2, 3, 4, 5, 6, 7].flatMap((v) => least.map((x, k) => x + size * ((v >> k) & 1))),
  indices: QUADS.flatMap((quad, i) => (reversed.includes(i) ? quad.toReversed() : quad)),
  faceSizes: QUADS.map(() => 4),
});

export const INWARD = [0, 1, 2, 3, 4, 5];

export function facesOf({ indices, faceSizes }) {
  let at = 0;
  return (faceSizes ?? Array(indices.length / 3).fill(3)).map((size) => indices.slice(at, (at += size)));
}

export const withFaces = ({ positions }, faces) => ({
  positions,
  indices: faces.flat(),
  faceSizes: faces.map(({ length }) => length),
});

export const backsOf = (mesh) => facesOf(mesh).map((face) => face.toReversed());

/** Each polygon as a fan. */
export const triangulated = (mesh) => ({
  positions: mesh.positions,
  indices: facesOf(mesh).flatMap((face) => face.slice(2).flatMap((vertex, i) => [face[0], face[i + 1], vertex])),
});

export function join(...meshes) {
  let count = 0;
  const faces = meshes.flatMap((mesh) => {
    const first = count;
    count += mesh.positions.length / 3;
    return facesOf(mesh).map((face) => face.map((vertex) => first + vertex));
  });
  return withFaces({ positions: meshes.flatMap(({ positions }) => positions) }, faces);
}

/** Turned so that nothing lies along an axis. */
export const aslant = (mesh, round = (x) => x) =>
  mapPoints(mesh, ([x, y, z]) =>
    [2 * x + 3 * y + 6 * z, 3 * x - 6 * y + 2 * z, 6 * x + 2 * y - 3 * z].map((t) => round(t / 7)),
  );

export function objOf(mesh) {
  const faces = facesOf(mesh).map((face) => `f ${face.map((vertex) => vertex + 1).join(' ')}\n`);
  return [...pointsOf(mesh).map((point) => `v ${point.join(' ')}\n`), ...faces].join('');
}

/** Meshes in which `count` faces, or corners, meet in one place. */
export function crowds(count) {
  const all = [...Array(count).keys()];
  const ringAt = (height) =>
    all.flatMap((i) => {
      const [x, y] = [Math.cos((2 * Math.PI * i) / count), Math.sin((2 * Math.PI * i) / count)];
      return [x, y, height(x, y)];
    });
  const ring = ringAt(() => 0);
  const spokes = all.map((i) => [i, (i + 1) % count, count]);
  return {
    cone: () => ({ positions: [...ring, 0, 0, 1], indices: spokes.flat() }),
    'solid cone': () => withFaces({ positions: [...ring, 0, 0, 1] }, [...spokes, all.toReversed()]),
    saddle: () => ({ positions: [...ringAt((x, y) => 0.3 * x * y), 0, 0, 0.05], indices: spokes.flat() }),
    polygon: () => withFaces({ positions: ring }, [all]),
    book: () => ({
      positions: [...ring, 0, 0, -1, 0, 0, 1],
      indices: all.flatMap((i) => [count + (i % 2), count + 1 - (i % 2), i]),
    }),
    cylinder: () =>
      withFaces({ positions: [...ring, ...ringAt(() => 5)] }, [
        ...spokes.map(([i, j]) => [i, j, count + j, count + i]),
        all.toReversed(),
        all.map((i) => count + i),
      ]),
  };
}
