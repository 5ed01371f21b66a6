export interface Preset {
  group: string;
  label: string;
  box: string;
  text: string;
  constants: string;
  solid: boolean;
}

const GYROID = 'sin(x)cos(y) + sin(y)cos(z) + sin(z)cos(x)';

type Row = [label: string, box: number | string, text: string, more?: Partial<Preset>];

/** The rational ones are those of Bajaj, "Polynomial Surface Patch Representations". */
const GROUPS: Record<string, Record<string, Row>> = {
  Shapes: {
    torus: ['Torus', 2, '(x² + y² + z² + 0.84)² = 4(x² + y²)'],
    quartic: ['Cube of handles', 3, 'x⁴ − 5x² + y⁴ − 5y² + z⁴ − 5z² + 11.8'],
    eight: ['Double torus', 1.5, '(x²(1 − x²) − y²)² + z² = 0.01'],
    die: ['Drilled die', 1.5, 'max(|x|, |y|, |z|, hypot(x, y, z) − 0.35, 1.5 − hypot(x, y)) = 1'],
    drops: [
      'Merging drops',
      2.5,
      '0.4 = exp(−(x − a)² − y² − z²) + exp(−2((x + a)² + y² + z²))',
      { constants: 'a = 1' },
    ],
    ripples: ['Ripples', '-6 -6 -2 6 6 2', 'z = cos((x² + y²)/3) exp(−(x² + y²)/20)', { solid: true }],
  },
  'Lattices, as for infill': {
    gyroid: ['Gyroid', 6.3, GYROID],
    walls: ['Gyroid walls', 4, `(${GYROID})² = w²`, { constants: 'w = 0.35', solid: true }],
    ball: ['Ball of gyroid', 6.5, `max(${GYROID}, hypot(x, y, z) − 6)`],
    schwarz: ['Schwarz’s pipes', 6.28, 'cos(x) + cos(y) + cos(z) = c', { constants: 'c = -0.3', solid: true }],
    diamond: [
      'Diamond lattice',
      3.14,
      'cos(x)cos(y)cos(z) − sin(x)sin(y)sin(z) = c',
      { constants: 'c = 0.3', solid: true },
    ],
  },
  'Hard cases': {
    close: ['Spheres 0.001 apart', 2.5, '((x − 1.0005)² + y² + z² − 1)((x + 1.0005)² + y² + z² − 1)'],
    cone: ['Cone', 1, 'x² + y² = 0.7z²'],
    cayley: ['Cayley’s cubic', 2, 'x² + y² + z² + 2xyz = 1'],
  },
  'From two parameters, s and t': {
    sphere: ['Rational sphere', 2, '2s; 2t; 1 − s² − t²; 1 + s² + t²'],
    hyperboloid: ['Rational hyperboloid', 3, '4s; 4t; 5t² + 6st + 5s² − 2t − 2s + 1; 5t² + 6st + 5s² − 1'],
    cubic: ['Rational cubic', 5, 't³ − t + s³ − s² + 1; 2t³ − t² − s²t + 2s³ + 2; −st − s³; t³ + s³ + 1'],
    steiner: ['Steiner’s surface', 1.5, '2st; 2s; 2t; 1 + s² + t²'],
    elbow: [
      'Cubic elbow',
      6,
      '4t² + (s² + 6s + 4)t − 4s − 8; 4t² − (s² + 6s + 20)t + 2s² + 8s + 16; (2s + 6)t² − (4s + 12)t − s² − 4s; 2t² − 4t + s² + 4s + 8',
    ],
  },
};

export const PRESETS: Record<string, Preset> = Object.fromEntries(
  Object.entries(GROUPS).flatMap(([group, rows]) =>
    Object.entries(rows).map(([name, [label, box, text, more]]) => [
      name,
      { group, label, box: `${box}`, text, constants: '', solid: false, ...more },
    ]),
  ),
);
