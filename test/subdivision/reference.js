// Plain repeated subdivision and limit masks, for clarity and with none of the library's code: Catmull and Clark 1978,
// Loop 1987, creases by Hoppe et al. 1994, and their sharpness by DeRose, Kass and Truong 1998.
//
// A net is { points, faces, edgeSharpness(a, b), vertexSharpness[] }, and a point has any number of coordinates.
import { attributeWeldsOf, polygonsOf, rowsOf, sidesOf, weldsOf } from '../../bench/subdivision/cage.ts';

const INFINITELY_SHARP = 10;
/** A dart has no simple limit mask. Its neighbours close in by a factor of 0.66 or less a round. */
const DART_ROUNDS = 100;

/** The sum of `weight` times `point` over the [weight, point] terms. */
function mix(terms) {
  const sum = terms[0][1].map(() => 0);
  for (const [weight, point] of terms) for (let k = 0; k < sum.length; k++) sum[k] += weight * point[k];
  return sum;
}
const weigh = (weight, points) => points.map((point) => [weight, point]);
const mean = (points) => mix(weigh(1 / points.length, points));
const lerp = (from, to, t) => from.map((x, k) => (1 - t) * x + t * to[k]);
const cornerAfter = (face, v, steps) => face.at((face.indexOf(v) + steps) % face.length);
const keyOf = (a, b) => Math.min(a, b) * 2 ** 26 + Math.max(a, b);
const decay = (sharpness) => Math.max(0, sharpness - 1);

/** The edges, the edges of each face, and the faces and spokes (edges, with their far ends) at each vertex. */
function topologyOf({ points, faces, edgeSharpness }) {
  const edges = [];
  const stars = points.map(() => ({ faces: [], spokes: [] }));
  const faceEdges = faces.map((face, f) =>
    sidesOf(face).map(([a, b]) => {
      let edge = stars[a].spokes.find(({ end }) => end === b)?.edge;
      if (!edge) {
        edge = { number: edges.length, a, b, faces: [], sharpness: edgeSharpness(a, b) };
        edges.push(edge);
        stars[a].spokes.push({ edge, end: b });
        stars[b].spokes.push({ edge, end: a });
      }
      edge.faces.push(f);
      stars[a].faces.push(f);
      return edge;
    }),
  );
  return { edges, faceEdges, stars };
}

const loopWeight = (n) => (5 / 8 - (3 / 8 + Math.cos((2 * Math.PI) / n) / 4) ** 2) / n;

/**
 * The smooth rules. `ring` holds a vertex's neighbours along its edges, and `across` the far corners of its quads, each
 * of which follows its neighbour in the ring. `split` gives a face's children from its corners, edges and centre.
 */
const SCHEMES = {
  'catmull-clark': {
    sides: 4,
    edgePoint: (ends, centres) => mean([...ends, ...centres]),
    vertexPoint: (point, ring, centres, n = ring.length) =>
      mix([[(n - 2) / n, point], ...weigh(1 / n ** 2, [...ring, ...centres])]),
    split: (corners, middles, centre) => corners.map((corner, k) => [corner, middles[k], centre, middles.at(k - 1)]),
    limit: (point, ring, across, n = ring.length) =>
      mix([[n / (n + 5), point], ...weigh(4 / (n * (n + 5)), ring), ...weigh(1 / (n * (n + 5)), across)]),
    // Halstead, Kass and DeRose 1993.
    tangent(wave, ring, across, n = ring.length) {
      const cos = Math.cos((2 * Math.PI) / n);
      const gain = 1 + cos + Math.cos(Math.PI / n) * Math.sqrt(2 * (9 + cos));
      return mix([...ring.map((p, i) => [gain * wave(i), p]), ...across.map((p, i) => [wave(i) + wave(i + 1), p])]);
    },
  },
  loop: {
    sides: 3,
    // 3/8 of each end and 1/8 of each far corner.
    edgePoint: (ends, centres) => mix([...weigh(1 / 8, ends), ...weigh(3 / 8, centres)]),
    vertexPoint: (point, ring) => lerp(point, mean(ring), ring.length * loopWeight(ring.length)),
    split: (corners, middles) => [...corners.map((corner, k) => [corner, middles[k], middles.at(k - 1)]), middles],
    limit: (point, ring, _, n = ring.length) => lerp(point, mean(ring), n / (n + 3 / (8 * loopWeight(n)))),
    tangent: (wave, ring) => mix(ring.map((p, i) => [wave(i), p])),
  },
};

function ruleOf(vertexSharpness, sharpSpokes) {
  return vertexSharpness > 0 || sharpSpokes.length > 2 ? 'corner' : ['smooth', 'dart', 'crease'][sharpSpokes.length];
}

/** One round. The vertices keep their numbers, and are followed by the points of the edges and then of the faces. */
function subdivide(net, scheme) {
  const { points, faces, vertexSharpness } = net;
  const { edges, faceEdges, stars } = topologyOf(net);
  const centres = faces.map((face) => mean(face.map((v) => points[v])));
  const centresAt = (place) => place.faces.map((f) => centres[f]);
  const endsOf = (spokes) => spokes.map(({ end }) => points[end]);

  const edgePoints = edges.map((edge) => {
    const ends = [points[edge.a], points[edge.b]];
    if (edge.sharpness >= 1) return mean(ends);
    return lerp(scheme.edgePoint(ends, centresAt(edge)), mean(ends), edge.sharpness);
  });

  const vertexPoints = stars.map((star, v) => {
    const byRule = (sharpnessOf) => {
      const sharp = star.spokes.filter(({ edge }) => sharpnessOf(edge.sharpness) > 0);
      const rule = ruleOf(sharpnessOf(vertexSharpness[v]), sharp);
      if (rule === 'corner' || star.faces.length === 0) return points[v];
      if (rule === 'crease') return lerp(points[v], mean(endsOf(sharp)), 1 / 4);
      return scheme.vertexPoint(points[v], endsOf(star.spokes), centresAt(star));
    };
    const now = byRule((sharpness) => sharpness);
    // Where sharpness runs out, this round's rule counts by the mean of what runs out, and the next one's for the rest.
    const fading = [vertexSharpness[v], ...star.spokes.map(({ edge }) => edge.sharpness)].filter(
      (s) => s > 0 && s <= 1,
    );
    return fading.length > 0 ? lerp(byRule(decay), now, fading.reduce((a, b) => a + b) / fading.length) : now;
  });

  const [firstEdge, firstFace] = [points.length, points.length + edges.length];
  const children = [...vertexPoints, ...edgePoints, ...(scheme.sides === 4 ? centres : [])];
  const middlesOf = (f) => faceEdges[f].map(({ number }) => firstEdge + number);
  const sharpnesses = edges.map(({ sharpness }) => decay(sharpness));
  return {
    points: children,
    faces: faces.flatMap((face, f) => scheme.split(face, middlesOf(f), firstFace + f)),
    // Only the halves of an old edge touch an old vertex.
    edgeSharpness: (a, b) => (Math.min(a, b) < firstEdge ? sharpnesses[Math.max(a, b) - firstEdge] : 0),
    vertexSharpness: children.map((_, v) => decay(vertexSharpness[v] ?? 0)),
  };
}

/** The given faces round a vertex as a net, in which it is vertex 0. They decide the faces round it in the next round. */
function netAround(net, v, faces) {
  const kept = [...new Set([v, ...faces.flat()])];
  return {
    points: kept.map((w) => net.points[w]),
    faces: faces.map((face) => face.map((w) => kept.indexOf(w))),
    edgeSharpness: (a, b) => net.edgeSharpness(kept[a], kept[b]),
    vertexSharpness: kept.map((w) => net.vertexSharpness[w]),
  };
}

function smoothLimit({ points }, v, faces, scheme) {
  const turn = [faces[0]];
  while (turn.length < faces.length) {
    const shared = cornerAfter(turn.at(-1), v, -1);
    turn.push(faces.find((face) => cornerAfter(face, v, 1) === shared));
  }
  const [ring, across] = [1, 2].map((steps) => turn.map((face) => points[cornerAfter(face, v, steps)]));
  const point = scheme.limit(points[v], ring, across);
  // Two edges span no tangent plane.
  if (point.length !== 3 || ring.length === 2) return { point };
  const [s, t] = [Math.cos, Math.sin].map((wave) =>
    scheme.tangent((i) => wave((2 * Math.PI * i) / ring.length), ring, across),
  );
  const normal = [0, 1, 2].map((k) => s[(k + 1) % 3] * t[(k + 2) % 3] - s[(k + 2) % 3] * t[(k + 1) % 3]);
  const length = Math.hypot(...normal);
  const isCollapsed = length <= 1e-12 * Math.hypot(...s, ...t) * Math.hypot(...s, ...t, ...point);
  return { point, normal: isCollapsed ? undefined : normal.map((x) => x / length) };
}

/** Where a vertex ends up. Its faces are subdivided further until a mask applies. */
function limitAt(net, v, faces, scheme, round = 0) {
  const ends = new Set(faces.flatMap((face) => [cornerAfter(face, v, 1), cornerAfter(face, v, -1)]));
  const sharp = [...ends].filter((end) => net.edgeSharpness(v, end) > 0);
  const rule = ruleOf(net.vertexSharpness[v], sharp);
  const isSettled =
    [net.vertexSharpness[v], ...sharp.map((end) => net.edgeSharpness(v, end))].every((s) => s === decay(s)) &&
    faces.every((face) => face.length === scheme.sides) &&
    (rule !== 'dart' || round >= DART_ROUNDS);
  if (!isSettled) {
    const finer = subdivide(netAround(net, v, faces), scheme);
    const around = finer.faces.filter((face) => face.includes(0));
    return limitAt(finer, 0, around, scheme, round + 1);
  }
  if (rule === 'smooth') return { rule, ...smoothLimit(net, v, faces, scheme) };
  if (rule === 'crease') return { rule, point: lerp(net.points[v], mean(sharp.map((end) => net.points[end])), 1 / 3) };
  return { rule, point: net.points[v] };
}

/** The limit at each corner of each face after so many rounds. */
function limitsOf(net, scheme, rounds) {
  for (let round = 0; round < rounds; round++) net = subdivide(net, scheme);
  const around = net.points.map(() => []);
  for (const face of net.faces) for (const v of face) around[v].push(face);
  const limits = around.map((faces, vertex) => faces[0] && { vertex, ...limitAt(net, vertex, faces, scheme) });
  return net.faces.map((face) => face.map((v) => limits[v]));
}

/**
 * Makes open and non-manifold edges infinitely sharp, and such vertices too unless the surface just runs past them:
 * every fan of faces there must lead from one such edge to one and the same other.
 */
function sharpenBorders(net, isBorderPinned) {
  const { edges, stars } = topologyOf(net);
  const runsForward = ({ a, b }, f) => cornerAfter(net.faces[f], a, 1) === b;
  const isBorder = (edge) =>
    edge.faces.length !== 2 || runsForward(edge, edge.faces[0]) === runsForward(edge, edge.faces[1]);
  const borders = new Set(edges.filter(isBorder).map(({ a, b }) => keyOf(a, b)));

  const isPinned = ({ faces, spokes }) => {
    const spokeEdges = spokes.map(({ edge }) => edge);
    const rims = spokeEdges.filter(isBorder);
    const fanOf = new Map(faces.map((f) => [f, f]));
    for (const edge of spokeEdges.filter((edge) => !isBorder(edge))) {
      const [kept, joined] = edge.faces.map((f) => fanOf.get(f));
      for (const f of faces) if (fanOf.get(f) === joined) fanOf.set(f, kept);
    }
    const fans = [...new Set(fanOf.values())];
    if (rims.length === 0) return fans.length > 1;
    if (faces.length === 1 || isBorderPinned) return true;
    const touches = (rim, fan) => rim.faces.some((f) => fanOf.get(f) === fan);
    return rims.length !== 2 || !fans.every((fan) => rims.every((rim) => touches(rim, fan)));
  };
  return {
    ...net,
    edgeSharpness: (a, b) => (borders.has(keyOf(a, b)) ? Infinity : net.edgeSharpness(a, b)),
    vertexSharpness: stars.map((star, v) => (isPinned(star) ? Infinity : net.vertexSharpness[v])),
  };
}

/** The net of the positions, or of an attribute. That one is cut open at its seams, and is linear along all its borders. */
function netOf(cage, attribute) {
  const welds = weldsOf(cage);
  const own = attribute ? attributeWeldsOf(attribute, welds) : welds;
  const marks = (marked, keyAt) =>
    new Map(Array.from(marked?.sharpness ?? [], (s, i) => [keyAt(i), s >= INFINITELY_SHARP ? Infinity : s]));
  const { creases, corners } = cage;
  const edgeMarks = marks(creases, (i) => keyOf(welds[creases.edges[2 * i]], welds[creases.edges[2 * i + 1]]));
  const vertexMarks = marks(corners, (i) => welds[corners.vertices[i]]);
  const net = {
    points: rowsOf(attribute ?? { size: 3, values: cage.positions }),
    faces: polygonsOf(cage).map((polygon) => polygon.map((v) => own[v])),
    edgeSharpness: (a, b) => edgeMarks.get(keyOf(welds[a], welds[b])) ?? 0,
    vertexSharpness: welds.map((v) => vertexMarks.get(v) ?? 0),
  };
  return sharpenBorders(net, !!attribute);
}

// prettier-ignore
const UNIT_FACES = { 3: [[0, 0], [1, 0], [0, 1]], 4: [[0, 0], [1, 0], [1, 1], [0, 1]] };

/** Where each face of the last round lies in the cage, in the order of `subdivide`. */
function placesOf(cage, scheme, rounds) {
  const unit = UNIT_FACES[scheme.sides];
  let places = Array.from(cage.faceSizes, (size, polygon) => ({
    polygon,
    at: size === scheme.sides ? unit : undefined,
  }));
  for (let round = 0; round < rounds; round++) {
    places = places.flatMap(({ polygon, part, at }) => {
      if (!at) return Array.from({ length: cage.faceSizes[polygon] }, (_, part) => ({ polygon, part, at: unit }));
      return scheme.split(at, sidesOf(at).map(mean), mean(at)).map((at) => ({ polygon, part, at }));
    });
  }
  return places;
}

/**
 * The faces after `rounds` rounds, as { polygon, part, corners }. Each corner has
 * - `vertex`: a number that faces share, and that a vertex of the cage keeps;
 * - `position`, and `attributes` by name: their limits;
 * - `rule`: what the vertex is once all finite sharpness has run out: 'smooth', 'dart', 'crease' or 'corner';
 * - `normal`: the unit normal of a smooth vertex, unless it has valence 2 or its tangents collapse;
 * - `at`: (u, v) in the polygon, from its first corner, with u towards the second and v towards the last.
 *
 * Catmull-Clark cuts any polygon but a quad into a quad for each corner. There `part` is that corner, and `at` runs from
 * it to (1, 1) at the centre. Vertices at one place on open borders are welded. Loop takes triangles only.
 */
export function limitOf(cage, schemeName, rounds) {
  const scheme = SCHEMES[schemeName];
  if (schemeName === 'loop' && cage.faceSizes.some((size) => size !== 3)) throw new Error('Loop takes triangles only');
  const limits = limitsOf(netOf(cage), scheme, rounds);
  const channels = Object.entries(cage.attributes ?? {}).map(([name, attribute]) => ({
    name,
    limits: limitsOf(netOf(cage, attribute), scheme, rounds),
  }));
  return placesOf(cage, scheme, rounds).map(({ polygon, part, at }, f) => ({
    polygon,
    part,
    corners: limits[f].map(({ vertex, point, rule, normal }, k) => {
      const attributes = {};
      for (const { name, limits } of channels) attributes[name] = limits[f][k].point;
      return { vertex, position: point, rule, normal, attributes, at: at?.[k] };
    }),
  }));
}

/** Those faces as triangles that share no vertices: { positions, indices, uvs }, as the oracle gives them. */
export function trianglesOf(faces) {
  const corners = faces.flatMap((face) => face.corners);
  const indices = [];
  let first = 0;
  for (const { length } of faces.map((face) => face.corners)) {
    for (let k = 2; k < length; k++) indices.push(first, first + k - 1, first + k);
    first += length;
  }
  return {
    positions: Float64Array.from(corners.flatMap(({ position }) => position)),
    indices: Uint32Array.from(indices),
    uvs: corners[0].attributes.uv && Float64Array.from(corners.flatMap(({ attributes }) => attributes.uv)),
  };
}
