// Models as `{ points, faces }`, with a list of vertices for each face.

/** Its area is 3 and its perimeter 8. A fan from its first corner would leave it. */
export const L_SHAPE = [
  [2, 0],
  [2, 1],
  [1, 1],
  [1, 2],
  [0, 2],
  [0, 0],
];

export const circle = (count, radius) =>
  Array.from({ length: count }, (_, i) => [Math.cos, Math.sin].map((f) => radius * f((2 * Math.PI * i) / count)));

/** An outline swept from z = −1 to 1. The faces are the bottom, the top and then the sides. */
export function prism(outline) {
  const n = outline.length;
  const ring = outline.map((_, i) => i);
  return {
    points: [-1, 1].flatMap((z) => outline.map((point) => [...point, z])),
    faces: [ring.toReversed(), ring.map((i) => n + i), ...ring.map((i) => [i, (i + 1) % n, n + ((i + 1) % n), n + i])],
  };
}

export const meshOf = ({ points, faces }) => ({
  positions: points.flat(),
  indices: faces.flat(),
  faceSizes: faces.map((face) => face.length),
});

export const objOf = ({ points, faces }) =>
  [
    ...points.map((point) => `v ${point.join(' ')}`),
    ...faces.map((face) => `f ${face.map((i) => i + 1).join(' ')}`),
    '',
  ].join('\n');
