import type { Solid } from './level-set.js';

export interface Equation extends Solid {
  name: string;
  text: string;
  /** Ours. Manifold gets the tighter `reach`, as its time goes with the volume. */
  box: number;
}

const quartic = (x: number): number => x * x * (x * x - 5);

export const SOLIDS: Equation[] = [
  {
    name: 'torus',
    text: '(x²+y²+z²+0.84)² = 4(x²+y²)',
    f: (x, y, z) => (x * x + y * y + z * z + 0.84) ** 2 - 4 * (x * x + y * y),
    box: 2,
    reach: [1.5, 1.5, 0.5],
  },
  {
    name: 'genus 5',
    text: 'x⁴ − 5x² + y⁴ − 5y² + z⁴ − 5z² + 11.8',
    f: (x, y, z) => quartic(x) + quartic(y) + quartic(z) + 11.8,
    box: 3,
    reach: [2.4, 2.4, 2.4],
  },
];

/** Open at the box, where Manifold closes it. */
export const GYROID: Equation = {
  name: 'gyroid',
  text: 'sin(x)cos(y) + sin(y)cos(z) + sin(z)cos(x)',
  f: (x, y, z) => Math.sin(x) * Math.cos(y) + Math.sin(y) * Math.cos(z) + Math.sin(z) * Math.cos(x),
  box: Math.PI,
  reach: [Math.PI, Math.PI, Math.PI],
};
