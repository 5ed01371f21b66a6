// OpenSubdiv's limit surface, where scripts/osd.js can build the program for it, and distances to such a surface.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { objOf } from '../../bench/subdivision/cage.ts';
import { findOracle, NEEDS } from '../../scripts/osd.js';

const program = findOracle();

/** For `it.skipIf(!hasOracle)`. */
export const hasOracle = !!program;

/** Reads the bytes themselves, since making a string of each word would take longer than all the rest. */
function parse(bytes) {
  const [SPACE, NEWLINE, SLASH, MINUS, POINT, ZERO] = Buffer.from(' \n/-.0');
  const lists = { v: [], vt: [], f: [] };
  for (let i = 0; i < bytes.length; i++) {
    const list = bytes[i + 1] !== SPACE ? lists.vt : lists[String.fromCharCode(bytes[i])];
    while (bytes[i] !== SPACE) i++;
    while (bytes[i] === SPACE) {
      const start = ++i;
      let digits = 0;
      let scale = 0;
      for (i += +(bytes[i] === MINUS); bytes[i] === POINT || (bytes[i] >= ZERO && bytes[i] <= ZERO + 9); i++) {
        scale = bytes[i] === POINT ? 1 : 10 * scale;
        if (bytes[i] !== POINT) digits = 10 * digits + bytes[i] - ZERO;
      }
      const isPlain = bytes[i] === SPACE || bytes[i] === NEWLINE || bytes[i] === SLASH;
      while (bytes[i] > SPACE) i++;
      const sign = bytes[start] === MINUS ? -1 : 1;
      list.push(isPlain ? (sign * digits) / (scale || 1) : Number(bytes.toString('latin1', start, i)));
    }
  }
  const uvs = lists.vt.length > 0 ? new Float64Array(lists.vt) : undefined;
  return { positions: new Float64Array(lists.v), indices: new Uint32Array(lists.f).map((number) => number - 1), uvs };
}

/**
 * The limit surface of a cage, or of the OBJ file at a path, with `level` segments on each edge, as
 * { positions, indices, uvs }. It is computed in float32, and its polygons share no vertices.
 */
export function oracleOf(cage, scheme, level) {
  if (!program) throw new Error(`The oracle needs ${NEEDS}`);
  const folder = mkdtempSync(join(tmpdir(), 'apatch-osd-'));
  try {
    const [input, output] = [typeof cage === 'string' ? cage : join(folder, 'cage.obj'), join(folder, 'limit.obj')];
    if (input !== cage) writeFileSync(input, objOf(cage));
    execFileSync(program, [scheme, `${level}`, input, output]);
    return parse(readFileSync(output));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function boundsOf(positions) {
  const box = [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];
  for (let i = 0; i < positions.length; i++) {
    box[i % 3] = Math.min(box[i % 3], positions[i]);
    box[3 + (i % 3)] = Math.max(box[3 + (i % 3)], positions[i]);
  }
  return box;
}

export function diagonalOf({ positions }) {
  const box = boundsOf(positions);
  return Math.hypot(box[3] - box[0], box[4] - box[1], box[5] - box[2]);
}

/** The same vertices as triangles of no size, so that distances are to the vertices alone. */
export const verticesOf = (mesh) => ({ ...mesh, indices: new Uint32Array(mesh.positions.length).map((_, i) => i / 3) });

const LEAF_SIZE = 4;
const CURVE_BITS = 9;

/** Boxes round runs of the triangles, taken in their order along a Z-curve. */
function treeOf({ positions, indices }) {
  const count = indices.length / 3;
  const [low, size] = [boundsOf(positions), diagonalOf({ positions })];
  const keys = new Float64Array(count).map((_, t) => {
    let code = 0;
    for (let k = 0; k < 3; k++) {
      const cell = ((2 ** CURVE_BITS - 1) * (positions[3 * indices[3 * t] + k] - low[k])) / size;
      for (let bit = 0; bit < CURVE_BITS; bit++) code |= ((cell >> bit) & 1) << (3 * bit + k);
    }
    return code * count + t;
  });
  const order = new Int32Array(keys.sort().map((key) => key % count));
  const codeAt = (i) => Math.floor(keys[i] / count);
  /** Where the curve passes from one half of its cell to the other, so that the two boxes hardly overlap. */
  const splitOf = (from, to) => {
    const differing = codeAt(from) ^ codeAt(to - 1);
    if (differing === 0) return (from + to) >> 1;
    let middle = from + 1;
    while (!(codeAt(middle) & (1 << (31 - Math.clz32(differing))))) middle++;
    return middle;
  };
  const grow = (from, to) => {
    const box = [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];
    const node = { box, left: undefined, right: undefined, from, to };
    const include = (k, low, high) => {
      if (low < box[k]) box[k] = low;
      if (high > box[3 + k]) box[3 + k] = high;
    };
    if (to - from > LEAF_SIZE) {
      const middle = splitOf(from, to);
      node.left = grow(from, middle);
      node.right = grow(middle, to);
      for (let k = 0; k < 3; k++) {
        include(k, node.left.box[k], node.left.box[3 + k]);
        include(k, node.right.box[k], node.right.box[3 + k]);
      }
      return node;
    }
    for (let i = 3 * from; i < 3 * to; i++) {
      const at = 3 * indices[3 * order[Math.floor(i / 3)] + (i % 3)];
      for (let k = 0; k < 3; k++) include(k, positions[at + k], positions[at + k]);
    }
    return node;
  };
  return { root: grow(0, count), order };
}

const minus = (a, b) => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const clamp = (x) => Math.max(0, Math.min(1, x || 0));

/** The point of a triangle that is nearest, as a + s (b − a) + t (c − a). It is inside, or else on one of the sides. */
function nearestInTriangle(point, a, b, c) {
  const [u, v, w, p] = [minus(b, a), minus(c, a), minus(c, b), minus(point, a)];
  const [uu, uv, vv, pu, pv] = [dot(u, u), dot(u, v), dot(v, v), dot(p, u), dot(p, v)];
  const best = { distance: Infinity, s: 0, t: 0 };
  const consider = (s, t) => {
    const gap = [p[0] - s * u[0] - t * v[0], p[1] - s * u[1] - t * v[1], p[2] - s * u[2] - t * v[2]];
    const distance = Math.sqrt(dot(gap, gap));
    if (distance < best.distance) Object.assign(best, { distance, s, t });
  };
  const [s, t] = [(pu * vv - pv * uv) / (uu * vv - uv * uv), (pv * uu - pu * uv) / (uu * vv - uv * uv)];
  if (s >= 0 && t >= 0 && s + t <= 1) consider(s, t);
  const along = clamp(dot(minus(point, b), w) / dot(w, w));
  consider(1 - along, along);
  consider(clamp(pu / uu), 0);
  consider(0, clamp(pv / vv));
  return best;
}

/**
 * A function from a point to { distance, uv, uvs }: how far the mesh is, and the UV at its nearest point. A seam has
 * several, so `uvs` lists them for all triangles that are at most `slack` farther away. NaN is infinitely far.
 * It stops and returns nothing at the first triangle whose distance and UV its second argument accepts.
 */
export function nearestOn(mesh, slack = 1e-6 * diagonalOf(mesh)) {
  const { positions, indices, uvs } = mesh;
  const { root, order } = treeOf(mesh);
  const pointAt = (i) => [positions[3 * indices[i]], positions[3 * indices[i] + 1], positions[3 * indices[i] + 2]];
  const uvAt = ({ first, s, t }) =>
    [0, 1].map((k) => [1 - s - t, s, t].reduce((sum, weight, j) => sum + weight * uvs[2 * indices[first + j] + k], 0));
  const reach = uvs ? slack : 0;
  return (point, isEnough) => {
    const [x, y, z] = point;
    const gap = ({ box }) => {
      const dx = Math.max(0, box[0] - x, x - box[3]);
      const dy = Math.max(0, box[1] - y, y - box[4]);
      const dz = Math.max(0, box[2] - z, z - box[5]);
      return Math.sqrt(dx * dx + dy * dy + dz * dz);
    };
    const hits = [];
    let distance = Infinity;
    const search = (node, nodeGap) => {
      if (!(nodeGap <= distance + reach)) return false;
      const { left, right } = node;
      if (left) {
        const [leftGap, rightGap] = [gap(left), gap(right)];
        if (leftGap < rightGap) return search(left, leftGap) || search(right, rightGap);
        return search(right, rightGap) || search(left, leftGap);
      }
      for (let i = node.from; i < node.to; i++) {
        const first = 3 * order[i];
        const hit = nearestInTriangle(point, pointAt(first), pointAt(first + 1), pointAt(first + 2));
        if (!(hit.distance <= distance + reach)) continue;
        hit.first = first;
        if (uvs) hits.push(hit);
        distance = Math.min(distance, hit.distance);
        if (isEnough?.(hit.distance, uvs && uvAt(hit))) return true;
      }
      return false;
    };
    if (search(root, gap(root))) return undefined;
    if (!uvs) return { distance };
    const near = hits.filter((hit) => hit.distance <= distance + slack).sort((a, b) => a.distance - b.distance);
    return { distance, uv: near[0] && uvAt(near[0]), uvs: near.map(uvAt) };
  };
}

/**
 * How far the vertices of { positions, uvs } are from a mesh at worst: { distance, uvError, at }. `distance`, which is
 * reached `at` that point, and `slack` are shares of the mesh's diagonal. `uvError` is undefined unless both have UVs.
 */
export function deviationOf({ positions, uvs }, mesh, slack = 1e-6) {
  const diagonal = diagonalOf(mesh);
  const nearest = nearestOn(mesh, slack * diagonal);
  const worst = { distance: 0, uvError: uvs && mesh.uvs ? 0 : undefined, at: undefined };
  for (let v = 0; v < positions.length / 3; v++) {
    const point = [positions[3 * v], positions[3 * v + 1], positions[3 * v + 2]];
    const errorOf = ([s, t]) => Math.hypot(s - uvs[2 * v], t - uvs[2 * v + 1]);
    // Such a triangle shows that this vertex is not the worst.
    const isNoWorse = (distance, uv) =>
      distance <= worst.distance * diagonal &&
      (worst.uvError === undefined || (distance <= slack * diagonal && errorOf(uv) <= worst.uvError));
    const hit = nearest(point, isNoWorse);
    if (!hit) continue;
    if (hit.distance / diagonal > worst.distance)
      Object.assign(worst, { distance: hit.distance / diagonal, at: point });
    if (worst.uvError === undefined) continue;
    worst.uvError = Math.max(worst.uvError, Math.min(...hit.uvs.map(errorOf)));
  }
  return worst;
}
