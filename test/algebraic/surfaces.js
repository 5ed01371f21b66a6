// Surfaces with known topology. Each has its text, and the same function in plain JavaScript.

const ball = (cx, cy, cz, r) => ({
  text: `((x - ${cx})^2 + (y - ${cy})^2 + (z - ${cz})^2 - ${r}^2)`,
  f: (x, y, z) => (x - cx) ** 2 + (y - cy) ** 2 + (z - cz) ** 2 - r * r,
});
const both = (a, b) => ({ text: a.text + b.text, f: (...p) => a.f(...p) * b.f(...p) });
/** A sum hides the factors from the parser. */
const multipliedOut = ({ text, f }) => ({ text: `${text} + x - x`, f });
const quartic = (c) => ({
  text: `x⁴ − 5x² + y⁴ − 5y² + z⁴ − 5z² + ${c}`,
  f: (...p) => p.reduce((sum, x) => sum + x ** 4 - 5 * x * x, c),
});
const waist = (c) => ({ text: `x^2 + y^2 - z^2 + ${c}`, f: (x, y, z) => x * x + y * y - z * z + c });
const spheres = (count) => new Array(count).fill([2, 0]);

export const SLAB = [-2, -2, -1, 2, 2, 1];
export const sphere = { ...ball(0, 0, 0, 1), map: ['2s', '2t', '1-s²-t²', '1+s²+t²'] };
export const cone = waist(0);
export const torus = {
  text: '(x²+y²+z²+0.84)² = 4(x²+y²)',
  f: (x, y, z) => (x * x + y * y + z * z + 0.84) ** 2 - 4 * (x * x + y * y),
};
export const hyperboloid = {
  text: 'z^2+yz+xz-y^2-xy-x^2-1',
  f: (x, y, z) => z * z + y * z + x * z - y * y - x * y - x * x - 1,
  map: ['4s', '4t', '5t²+6st+5s²-2t-2s+1', '5t²+6st+5s²-1'],
};
export const elbow = {
  text: '(x+y-4)(x^2+y^2+z^2)-4xy+3(x+y)+4',
  f: (x, y, z) => (x + y - 4) * (x * x + y * y + z * z) - 4 * x * y + 3 * (x + y) + 4,
  map: ['4t²+(s²+6s+4)t-4s-8', '4t²-(s²+6s+20)t+2s²+8s+16', '(2s+6)t²-(4s+12)t-s²-4s', '2t²-4t+s²+4s+8'],
};
export const cubic = {
  text: '(x-1)^3+(y-2)^3+(x-1)(y-2)+z^3+z^2',
  f: (x, y, z) => (x - 1) ** 3 + (y - 2) ** 3 + (x - 1) * (y - 2) + z ** 3 + z * z,
  map: ['t³-t+s³-s²+1', '2t³-t²-s²t+2s³+2', '-st-s³', 't³+s³+1'],
};
export const steiner = {
  text: 'x²y²+y²z²+z²x²-2xyz',
  f: (x, y, z) => (x * y) ** 2 + (y * z) ** 2 + (z * x) ** 2 - 2 * x * y * z,
  map: ['2st', '2s', '2t', '1+s²+t²'],
};
const eight = { text: '(x²(1-x²)-y²)²+z²-0.01', f: (x, y, z) => (x * x * (1 - x * x) - y * y) ** 2 + z * z - 0.01 };
const nearTouching = both(ball(-1.0005, 0, 0, 1), ball(1.0005, 0, 0, 1));
const speck = both(sphere, ball(1.5, 0.3, 0.2, 0.001));
export const nested = both(sphere, ball(0, 0, 0, 1.1));

/** Name, surface, box, and [χ, boundary loops] of each component. */
export const SMOOTH = [
  ['sphere', sphere, 2, spheres(1)],
  ['sphere cut by all six faces', sphere, 0.8, [[-4, 6]]],
  ['torus', torus, 2, [[0, 0]]],
  ['hyperboloid of two sheets', hyperboloid, 3, new Array(2).fill([1, 1])],
  ['hyperboloid of one sheet', waist(-0.25), SLAB, [[0, 2]]],
  ['elbow', elbow, 6, [[-1, 1]]],
  ['double torus', eight, 1.5, [[-2, 0]]],
  ['quartic of genus 5', quartic(11.8), 3, [[-8, 0]]],
  ['quartic in eight parts', quartic(15), 3, spheres(8)],
  ['quartic with a cavity', quartic(3), 3, spheres(2)],
  ['spheres 0.001 apart', nearTouching, 2.5, spheres(2)],
  ['spheres 0.001 apart, multiplied out', multipliedOut(nearTouching), 2.5, spheres(2)],
  ['radii 1 and 1.1', nested, 2, spheres(2)],
  ['radii 1 and 1.1, multiplied out', multipliedOut(nested), 2, spheres(2)],
  ['radii 1 and 1.03', both(sphere, ball(0, 0, 0, 1.03)), 2, spheres(2)],
  ['sphere and speck', speck, 2, spheres(2)],
  ['sphere and speck, multiplied out', multipliedOut(speck), 2, spheres(2)],
  ['cone parted by 1e-6', waist(1e-6), SLAB, new Array(2).fill([1, 1])],
  ['cone joined by 1e-6', waist(-1e-6), SLAB, [[0, 2]]],
  ['shallow cap', ball(0.1, 0.2, 1.999, 1), 1, [[1, 1]]],
  ['sphere that touches all six faces', sphere, 1, spheres(1)],
  ['torus that touches two faces along circles', torus, [-2, -2, -0.4, 2, 2, 0.4], [[0, 0]]],
  ['octant of a sphere', sphere, [0, 0, 0, 2, 2, 2], [[1, 1]]],
  ['plane through corners of the box', { text: 'x + y', f: (x, y) => x + y }, 1, [[1, 1]]],
  ['plane in a face of the box', { text: 'z = 1', f: (x, y, z) => z - 1 }, 1, [[1, 1]]],
  ['three close planes', { text: 'z^3 - 0.0025z', f: (x, y, z) => z ** 3 - 0.0025 * z }, 1, new Array(3).fill([1, 1])],
];
