// Small cages, named for what makes them hard. A test picks them by their tags, so that a new one joins every test.
import { cageOf, polygonsOf, sidesOf } from '../../bench/subdivision/cage.ts';
import { irregularQuads } from '../../bench/subdivision/irregular.ts';
import { icosahedron, octahedron, pointsOf, seededRandom } from '../../bench/models/shapes.js';

export { irregularQuads, polygonsOf };

export const SHARPNESSES = [0.5, 2, 4.7, 10];

const range = (length) => Array.from({ length }, (_, i) => i);
const circle = (n, radius, height, turn = 2 * Math.PI) =>
  range(n).map((i) => [radius * Math.cos((turn * i) / n), radius * Math.sin((turn * i) / n), height]);
const ofTriangles = ({ positions, indices }) => ({ positions, indices, faceSizes: range(indices.length / 3).fill(3) });

/** Moves every vertex a little, since symmetry hides wrong weights. */
function uneven(cage, reach = 0.1) {
  const random = seededRandom(cage.indices.length);
  return { ...cage, positions: cage.positions.map((x) => x + reach * (2 * random() - 1)) };
}

/** Each polygon as a fan from its first corner. */
export function triangulated(cage) {
  const triangles = polygonsOf(cage).flatMap((polygon) =>
    polygon.slice(2).map((v, k) => [polygon[0], polygon[k + 1], v]),
  );
  return { ...cage, ...cageOf(pointsOf(cage), triangles) };
}

/** With corners at ±1. Bits 0, 1 and 2 of a vertex's number say whether x, y and z are positive. */
export const cube = () =>
  cageOf(
    range(8).map((v) => [1, 2, 4].map((bit) => (v & bit ? 1 : -1))),
    ['0231', '4576', '0154', '2673', '0462', '1375'].map((face) => [...face].map(Number)),
  );

const tetrahedron = () =>
  ofTriangles({ positions: [1, 1, 1, 1, -1, -1, -1, 1, -1, -1, -1, 1], indices: [0, 1, 2, 0, 3, 1, 0, 2, 3, 1, 3, 2] });

/** The quads between two closed rings of n vertices, which start at `low` and `high`. */
const band = (n, low, high) => sidesOf(range(n)).map(([i, j]) => [low + i, low + j, high + j, high + i]);

const prism = (n) =>
  cageOf(
    [...circle(n, 1, -0.6), ...circle(n, 0.8, 0.6)],
    [...band(n, 0, n), range(n).reverse(), range(n).map((i) => n + i)],
  );

/** Vertex (i, j) has the number i · rows + j. A grid that wraps in a direction has as many cells there as vertices. */
function grid(columns, rows, at, { wrapsColumns = false, wrapsRows = false } = {}) {
  const vertex = (i, j) => (i % columns) * rows + (j % rows);
  return cageOf(
    range(columns).flatMap((i) => range(rows).map((j) => at(i, j))),
    range(wrapsColumns ? columns : columns - 1).flatMap((i) =>
      range(wrapsRows ? rows : rows - 1).map((j) => [
        vertex(i, j),
        vertex(i + 1, j),
        vertex(i + 1, j + 1),
        vertex(i, j + 1),
      ]),
    ),
  );
}

/** Regular quads, in which vertex (i, j) has the number i · rows + j. */
export function quadTorus(columns = 6, rows = 5) {
  const at = (i, j) => {
    const [radius, height] = circle(rows, 0.8, 0)[j];
    return circle(columns, 2 + radius, height)[i];
  };
  return uneven(grid(columns, rows, at, { wrapsColumns: true, wrapsRows: true }));
}

const sheet = (n) => uneven(grid(n, n, (i, j) => [i, j, 0.6 * Math.sin(1.3 * i) * Math.cos(0.9 * j)]));

/** Two poles of valence n, at vertices 0 and 1, with triangles between them. */
function bipyramid(n) {
  const triangles = sidesOf(range(n)).flatMap(([i, j]) => [
    [0, 2 + i, 2 + j],
    [1, 2 + j, 2 + i],
  ]);
  const equator = circle(n, 1, 0).map(([x, y]) => [1.2 * x, y, 0.2 * x * y]);
  return cageOf([[0.1, 0, 0.9], [0, -0.1, -0.7], ...equator], triangles);
}

/** The same with quads, round a zigzag. */
function trapezohedron(n) {
  const at = (i) => 2 + (i % (2 * n));
  const quads = range(2 * n).map((i) => (i % 2 ? [1, at(i + 2), at(i + 1), at(i)] : [0, at(i), at(i + 1), at(i + 2)]));
  const zigzag = circle(2 * n, 1, 0).map(([x, y], i) => [1.2 * x, y, 0.2 * x * y + (i % 2 ? -0.6 : 0.6) / n]);
  return cageOf([[0.1, 0, 0.9], [0, -0.1, -0.7], ...zigzag], quads);
}

/** A cube whose top is two quads, which meet at vertex 8. */
function valenceTwo() {
  const sides = polygonsOf(cube()).filter((_, f) => f !== 1);
  return uneven(cageOf([...pointsOf(cube()), [0, 0, 1.4]], [...sides, [4, 5, 7, 8], [7, 6, 4, 8]]));
}

/** An open fan of n quads or triangles round vertex 0, which is on the border. */
function fan(n, sides) {
  const steps = sides - 2;
  const count = steps * n + 1;
  const rim = circle(count, 1, 0, (Math.min(1.5, 0.5 * n) * Math.PI * count) / (count - 1)).map(([x, y], i) => {
    const radius = i % steps ? 1.4 : 1;
    return [radius * x, radius * y, 0.3 * x * y];
  });
  const polygons = range(n).map((i) => [0, ...range(sides - 1).map((k) => 1 + steps * i + k)]);
  return uneven(cageOf([[0, 0, 0.4], ...rim], polygons), 0.05);
}

/** Three open pages on a spine of two edges. */
function book() {
  const tips = circle(3, 1.5, 0).flatMap(([x, y]) => range(3).map((z) => [x, y, z]));
  const pages = [3, 6, 9].flatMap((page) => range(2).map((z) => [z, page + z, page + z + 1, z + 1]));
  return uneven(cageOf([...range(3).map((z) => [0, 0, z]), ...tips], pages), 0.2);
}

/** Two domes and a wall between them, on one ring of edges. */
function dividedBall() {
  const rings = [circle(4, 1.4, 0), circle(4, 0.9, 1), circle(4, 0.6, 0.1), circle(4, 0.9, -1)];
  const dome = (first) => [...band(4, 0, first), range(4).map((i) => first + i)];
  return uneven(cageOf(rings.flat(), [...dome(4), ...dome(8), ...dome(12).map((face) => face.reverse())]));
}

/** Two cubes that share vertex 7. */
function hourglass() {
  const second = pointsOf(cube()).map((point) => point.map((x) => x + 2));
  const faces = polygonsOf(cube());
  return uneven(
    cageOf([...pointsOf(cube()), ...second.slice(1)], [...faces, ...faces.map((face) => face.map((v) => v + 7))]),
  );
}

/** Puts vertices at the place of the first of them. They stay distinct. */
function collapsed(cage, vertices) {
  const points = pointsOf(cage);
  return { ...cage, positions: points.flatMap((point, v) => (vertices.includes(v) ? points[vertices[0]] : point)) };
}

/** Sharpens the edges along paths of vertices. `sharpness` is one number, or one for each edge. */
export function creased(cage, paths, sharpness) {
  const edges = paths.flatMap((path) => sidesOf(path).slice(0, -1));
  return { ...cage, creases: { edges: edges.flat(), sharpness: edges.map((_, i) => sharpness[i] ?? sharpness) } };
}

export const cornered = (cage, vertices, sharpness) => ({
  ...cage,
  corners: { vertices, sharpness: vertices.map(() => sharpness) },
});

/** Gives each corner the UV `uvAt(point, polygon, vertex)`, and splits the vertices that get several, as an export does. */
export function textured(cage, uvAt) {
  const points = pointsOf(cage);
  const uvs = [];
  const copies = new Map();
  const copyOf = (v, polygon) => {
    const uv = uvAt(points[v], polygon, v);
    const key = `${v} ${uv}`;
    if (!copies.has(key)) copies.set(key, uvs[v] ? points.push(points[v]) - 1 : v);
    uvs[copies.get(key)] = uv;
    return copies.get(key);
  };
  const polygons = polygonsOf(cage).map((polygon, f) => polygon.map((v) => copyOf(v, f)));
  return { ...cage, ...cageOf(points, polygons), attributes: { uv: { size: 2, values: uvs.flat() } } };
}

const planar = ([x, y, z]) => [0.4 + 0.1 * x + 0.02 * y * y, 0.4 + 0.1 * y + 0.05 * z];

/** UVs in two islands, the second of which holds the polygons that pass the test. */
const islands = (cage, isInSecond) =>
  textured(cage, (point, f) => planar(point).map((x) => (isInSecond(f) ? 1.2 - 0.7 * x : x)));

/** A sheet of 5 × 5 vertices whose UVs are slit from the border, along vertices 10 and 11, to its middle at 12. */
const slit = () =>
  textured(sheet(5), (point, f, v) => planar(point).map((x) => (f >= 8 && (v === 10 || v === 11) ? x + 0.03 : x)));

/**
 * Each is { name, mesh, schemes } with these flags: `closed` (no open edge), `manifold`, `regular` (one plain spline
 * patch a face), `large` (hundreds of faces at a vertex, or of sides), `sharp` (has creases or corners) and `textured`.
 */
export const cages = [];

function add(name, mesh, ...tags) {
  const isTriangles = mesh.faceSizes.every((size) => size === 3);
  cages.push({
    name,
    mesh,
    closed: !tags.includes('open'),
    manifold: !tags.includes('non-manifold'),
    regular: tags.includes('regular'),
    large: tags.includes('large'),
    sharp: !!(mesh.creases || mesh.corners),
    textured: !!mesh.attributes,
    schemes: tags.includes('loop') ? ['loop'] : ['catmull-clark', ...(isTriangles ? ['loop'] : [])],
  });
}

/** The cage, and for Loop the same in triangles. */
function addBoth(name, mesh, ...tags) {
  add(name, mesh, ...tags);
  add(`${name}, in triangles`, triangulated(mesh), 'loop', ...tags);
}

add('cube', cube());
add('tetrahedron', tetrahedron());
add('octahedron', uneven(ofTriangles(octahedron())));
add('icosahedron', uneven(ofTriangles(icosahedron())));
for (const n of [3, 5, 12]) add(`prism of ${n} sides`, uneven(prism(n), 0.05));
add('prism of 360 sides', prism(360), 'large');
addBoth('torus', quadTorus(), 'regular');
add('open grid', sheet(5), 'open', 'regular');
add('open grid, in triangles', triangulated(sheet(5)), 'open');
add('irregular quads', irregularQuads(96));

add('pole of 2 quads', valenceTwo());
for (const n of [3, 8, 32, 360]) {
  add(`pole of ${n} quads`, trapezohedron(n), n > 32 && 'large');
  add(`pole of ${n} triangles`, bipyramid(n), n > 32 && 'large');
}
for (const n of [1, 3, 5]) add(`border vertex of ${n} quads`, fan(n, 4), 'open');
for (const n of [1, 2, 3, 5]) add(`border vertex of ${n} triangles`, fan(n, 3), 'open');

// On the torus a step of 1 goes round the tube, and a step of 5 along the ring.
const TUBE = [5, 6, 7, 8, 9, 5];
for (const s of SHARPNESSES) {
  addBoth(`crease loop at ${s}`, creased(quadTorus(), [TUBE], s));
  addBoth(`crease loop round irregular vertices at ${s}`, creased(uneven(cube()), [[4, 5, 7, 6, 4]], s));
  addBoth(`darts at ${s}`, creased(quadTorus(), [[6, 11, 16]], s));
  addBoth(`irregular darts at ${s}`, creased(uneven(prism(5), 0.05), [[0, 5]], s));
  addBoth(`bent crease at ${s}`, creased(quadTorus(), [[6, 11, 12]], s));
  addBoth(
    `three creases at a vertex at ${s}`,
    creased(
      quadTorus(),
      [
        [6, 11, 16],
        [11, 12],
      ],
      s,
    ),
  );
  addBoth(`crease that meets the border at ${s}`, creased(sheet(4), [[4, 5, 6]], s), 'open');
  addBoth(`corners at ${s}`, cornered(uneven(cube()), [0, 7], s));
  addBoth(`regular corner at ${s}`, cornered(quadTorus(), [11], s));
}
addBoth('creases of differing sharpness in a row', creased(quadTorus(), [TUBE], [0.3, 0.8, 2.5, 10, 4.7]));
addBoth(
  'three creases of differing sharpness',
  creased(
    uneven(cube()),
    [
      [3, 7, 5],
      [7, 6],
    ],
    [0.4, 1.7, 10],
  ),
);
addBoth('fading corner on a fading crease', cornered(creased(quadTorus(), [TUBE], 1.25), [6], 1.75));
addBoth('crease that outlasts the rounds', cornered(creased(quadTorus(), [TUBE], 7.5), [21], 7.5));

addBoth('three faces on an edge', book(), 'open', 'non-manifold');
addBoth('closed non-manifold crease', dividedBall(), 'non-manifold');
addBoth('two parts on a vertex', hourglass(), 'non-manifold');
addBoth('collapsed side', collapsed(uneven(cube()), [7, 6]));
add('collapsed polygon', collapsed(uneven(prism(6), 0.05), [6, 7, 8, 9, 10, 11]));

addBoth('UVs with no seam', textured(sheet(5), planar), 'open');
addBoth('UVs over a non-manifold crease', textured(dividedBall(), planar), 'non-manifold');
addBoth('UV seam that ends inside', slit(), 'open');
addBoth(
  'UV islands',
  islands(quadTorus(), (f) => f < 15),
);
addBoth(
  'UV seams at irregular vertices',
  islands(uneven(prism(5), 0.05), (f) => f === 0 || f === 6),
);
addBoth(
  'UV seams across a crease',
  islands(creased(quadTorus(), [[1, 6, 11, 16, 21]], 1.5), (f) => f < 15),
);

export function cageNamed(name) {
  const entry = cages.find((cage) => cage.name === name);
  if (!entry) throw new Error(`No cage is named ${name}`);
  return entry.mesh;
}

/** Rows of [name, scheme, mesh] for `it.each`: every scheme of every cage that passes the test. */
export const casesWhere = (test = () => true) =>
  cages.flatMap((cage) =>
    cage.schemes.filter((scheme) => test(cage, scheme)).map((scheme) => [cage.name, scheme, cage.mesh]),
  );
