// One square pyramid, written out in each text format.

export const POINTS = [
  [-1.5, -0.25, 0],
  [1.5, -0.25, 0],
  [1.5, 2.75, 0],
  [-1.5, 2.75, 0],
  [0, 1.25, 12.5],
];
export const FACES = [
  [0, 3, 2],
  [0, 2, 1],
  [0, 1, 4],
  [1, 2, 4],
  [2, 3, 4],
  [3, 0, 4],
];
export const TRIANGLES = FACES.map((face) => face.map((vertex) => POINTS[vertex]));

const lines = (...rows) => `${rows.flat().join('\n')}\n`;
const points = POINTS.map((point) => point.map((value) => value.toFixed(2)).join(' '));
const polygons = [[0, 3, 2, 1], ...FACES.slice(2)];
const counted = polygons.map((face) => `${face.length} ${face.join(' ')}`);
const facet = (face) => [
  'facet normal 0.00 0.00 0.00',
  'outer loop',
  ...face.map((vertex) => `vertex ${points[vertex]}`),
  'endloop',
  'endfacet',
];

/** The positions lie half a unit low, and the node lifts them. */
export const GLTF_BUFFER = Buffer.from(
  new Float32Array(TRIANGLES.flat().flatMap(([x, y, z]) => [x, y, z - 0.5])).buffer,
);

export const gltfJson = () => ({
  asset: { version: '2.0' },
  scenes: [{ nodes: [0] }],
  nodes: [{ name: 'pyramid', mesh: 0, translation: [0, 0, 0.5] }],
  meshes: [{ primitives: [{ attributes: { POSITION: 0 } }] }],
  accessors: [{ bufferView: 0, componentType: 5126, count: 18, type: 'VEC3' }],
  bufferViews: [{ buffer: 0, byteLength: GLTF_BUFFER.length }],
  buffers: [
    { byteLength: GLTF_BUFFER.length, uri: `data:application/octet-stream;base64,${GLTF_BUFFER.toString('base64')}` },
  ],
});

export const TEXTS = {
  obj: lines(
    'o pyramid',
    points.map((point) => `v ${point}`),
    polygons.map((face) => `f ${face.map((vertex) => vertex + 1).join(' ')}`),
  ),
  stl: lines('solid pyramid', FACES.flatMap(facet), 'endsolid pyramid'),
  ply: lines(
    [
      'ply',
      'format ascii 1.0',
      'comment pyramid',
      'element vertex 5',
      'property float x',
      'property float y',
      'property float z',
    ],
    ['element face 5', 'property list uchar int vertex_indices', 'end_header'],
    points,
    counted,
  ),
  off: lines('OFF', '# pyramid', '5 5 0', points, counted),
  gltf: lines(JSON.stringify(gltfJson(), undefined, 1)),
};

/** The text with `width` words on each line after `mark`. */
export function wrap(text, mark, width) {
  const at = text.indexOf(mark) + mark.length;
  const words = text.slice(at).trim().split(/\s+/);
  return text.slice(0, at) + words.map((word, i) => word + ((i + 1) % width === 0 ? '\n' : ' ')).join('');
}
