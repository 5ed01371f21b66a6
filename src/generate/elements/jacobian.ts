// The Jacobians of linear wedges and hexahedra. An element is a cell's three or four columns between two sheets of nodes.
import { between, cross, dot, length, vec3, type Vec3 } from '../../math/vec3.js';

const vectors = (count: number): Vec3[] => Array.from({ length: count }, vec3);

/** The element's edges: along a and along b, below and then above, and through the wall. */
const [alongA, alongB, rises] = [vectors(4), vectors(4), vectors(4)];
const [product, d, e] = vectors(3);
const coefficients = new Float64Array(27);

/** The determinant is linear over a triangle, and quadratic through the wall. */
function isSoundWedge(): boolean {
  for (let k = 0; k < 3; k++) {
    const low = dot(cross(product, alongA[0], alongB[0]), rises[k]);
    const high = dot(cross(product, alongA[2], alongB[2]), rises[k]);
    const middle = dot(cross(d, alongA[0], alongB[2]), rises[k]) + dot(cross(e, alongA[2], alongB[0]), rises[k]);
    if (!(low > 0 && high > 0 && middle > -2 * Math.sqrt(low * high))) return false;
  }
  return true;
}

/** The determinant is quadratic in each coordinate, and no less than the least of its Bernstein coefficients. */
function isSoundHexahedron(): boolean {
  coefficients.fill(0);
  for (let i = 0; i < 4; i++) {
    for (let j = 0; j < 4; j++) {
      cross(product, alongA[i], alongB[j]);
      for (let k = 0; k < 4; k++) {
        const a = (j & 1) + +(k === 1 || k === 2);
        const b = (i & 1) + (k >> 1);
        coefficients[9 * ((i >> 1) + (j >> 1)) + 3 * b + a] += dot(product, rises[k]);
      }
    }
  }
  for (let i = 0; i < 27; i++) if (!(coefficients[i] > 0)) return false;
  return true;
}

/**
 * The least scaled Jacobian at the corners: the determinant of three edges over the product of their lengths. It is 0 or
 * less unless the Jacobian is positive all through. `below` and `above` are the first nodes of the two sheets.
 */
export function jacobianOf(
  positions: Float64Array,
  cells: Int32Array,
  cell: number,
  below: number,
  above: number,
): number {
  const at = 4 * cell;
  const count = cells[at + 3] < 0 ? 3 : 4;
  let least = 1;
  for (let k = 0; k < count; k++) between(rises[k], positions, below + cells[at + k], above + cells[at + k]);
  for (let top = 0; top < 2; top++) {
    const sheet = top ? above : below;
    for (let k = 0; k < count; k++) {
      const node = sheet + cells[at + k];
      between(d, positions, node, sheet + cells[at + ((k + 1) % count)]);
      between(e, positions, node, sheet + cells[at + ((k + count - 1) % count)]);
      least = Math.min(least, dot(cross(product, d, e), rises[k]) / (length(d) * length(e) * length(rises[k])) || 0);
    }
    between(alongA[2 * top], positions, sheet + cells[at], sheet + cells[at + 1]);
    between(alongB[2 * top], positions, sheet + cells[at], sheet + cells[at + count - 1]);
    if (count === 3) continue;
    between(alongA[2 * top + 1], positions, sheet + cells[at + 3], sheet + cells[at + 2]);
    between(alongB[2 * top + 1], positions, sheet + cells[at + 1], sheet + cells[at + 2]);
  }
  return least <= 0 || (count === 3 ? isSoundWedge() : isSoundHexahedron()) ? least : 0;
}
