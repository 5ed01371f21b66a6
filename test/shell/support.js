import { createRequire } from 'node:module';
import { Column } from '../../src/generate/shell/field/column.js';
import { layoutOf } from '../../src/generate/shell/field/layout.js';
import { writePrism } from '../../src/generate/shell/scaffold/prism.js';
import { FLAT, FOLDED, prismsOf, sidesOf } from '../../src/generate/shell/scaffold/scaffold.js';
import { gridOf, lathe, mapPoints, octahedron, pointsOf, seededRandom, torus } from '../support/fixtures.js';
import { cross, dot, sub } from '../support/measure.js';

/** Any tolerance asks for the paper's prisms, and this one removes no vertex of a curved mesh. */
export const UNLOFTED = { tolerance: 1e-30 };

export function bunny() {
  const { positions, cells } = createRequire(import.meta.url)('bunny');
  return { positions: positions.flat(), indices: cells.flat() };
}

/** The outward normal of a torus of radius 1 about the z axis, times the distance from its circle. */
export const fromCircle = ([x, y, z]) => [x - x / Math.hypot(x, y), y - y / Math.hypot(x, y), z];

/** The inner wall of the tube, and options whose `outer` is the outer. */
export function tori(columns, rows) {
  const [inner, outer] = [0.3, 0.4].map((tube) => {
    const mesh = torus(columns, rows, { ring: 1, tube });
    return { ...mesh, normals: pointsOf(mesh).flatMap(fromCircle) };
  });
  return [inner, { outer, creaseAngle: 180 }];
}

/** Tori with noise in both walls' positions and normals. */
export function roughTori(columns, rows, seed = 1) {
  const random = seededRandom(seed);
  const shake = (values, amount) => {
    const noise = Array.from({ length: columns * rows }, () => [0, 1, 2].map(() => amount * (2 * random() - 1)));
    const offsets = gridOf(columns, rows, (i, j) => noise[(i % columns) * rows + (j % rows)]).positions;
    return values.map((x, i) => x + offsets[i]);
  };
  const [inner, { outer }] = tori(columns, rows);
  const roughen = (mesh) => ({ ...mesh, positions: shake(mesh.positions, 0.02), normals: shake(mesh.normals, 0.05) });
  return [roughen(inner), { outer: roughen(outer), creaseAngle: 180 }];
}

/** A tube whose outer wall has a ridge along its top, and whose inner wall is round. */
export function ridgedTube() {
  const wall = (ridge) =>
    gridOf(16, 3, (i, j) => {
      const turn = (Math.PI * (i % 16)) / 8;
      const radius = (ridge > 0 ? 1.3 : 1) + (i === 4 ? ridge : 0) + 0.03 * j * (3 - j);
      return [radius * Math.cos(turn), radius * Math.sin(turn), 0.6 * j];
    });
  return [wall(0), { outer: wall(0.3), creaseAngle: 55 }];
}

/** Twelve sides, of radius 1, from z = 0 to 2. */
// prettier-ignore
export const can = ({ hasLid = true } = {}) => lathe(12, [[0, 0], [1, 0], [1, 2], ...(hasLid ? [[0, 2]] : [])]);

/** An octahedron with one normal nearly in the surface, beside which smooth layers would cross. */
export const askew = () => ({ ...octahedron(), normals: [0.02, 1, 0, ...octahedron().positions.slice(3)] });

/** Five faces round a vertex that no direction sees, so that their prisms fold. */
export function crumpledFan() {
  // prettier-ignore
  const ring = [[2, 1, 1], [-2, 2, -1], [2, 1, 2], [1, 1, -2], [2, -1, 1]];
  return { positions: [0, 0, 0, ...ring.flat()], indices: ring.flatMap((_, i) => [0, 1 + i, 1 + ((i + 1) % 5)]) };
}

export const scaled = (mesh, factor) => mapPoints(mesh, (p) => p.map((x) => x * factor));

export const scaffoldOf = (shell) => shell.table.patches.scaffold;

/** F in the prism over one face of the scaffold. */
export function prismOf(shell, face, splineLevel = 0) {
  const layout = layoutOf(splineLevel);
  const record = new Float64Array(layout.stride);
  const column = new Column(layout);
  const sides = sidesOf(scaffoldOf(shell), face);
  writePrism(scaffoldOf(shell), layout, face, record);
  const at = (a, b, h) => {
    const normal = column.aim(record, a, b).normal(new Float64Array(3), h);
    const jacobian = column.frame.jacobian();
    const gradient = [...normal].map((x) => x / jacobian);
    return { position: [...column.frame.position], value: column.value, gradient, jacobian };
  };
  // prettier-ignore
  const corners = sides.length === 3 ? [[0, 0], [1, 0], [0, 1]] : [[0, 0], [1, 0], [1, 1], [0, 1]];
  return {
    sides,
    at,
    root: (a, b, layer) => column.aim(record, a, b).root(layer),
    /** The coordinates a share t along one of the prism's half-edges. */
    along(h, t) {
      const k = sides.indexOf(h);
      return corners[k].map((x, axis) => x + t * (corners[(k + 1) % sides.length][axis] - x));
    },
  };
}

/** As `crossings`, by the volumes that small steps span. Prisms that are reported as folded do not count. */
function loftCrossings(shell, steps) {
  const layers = shell.layers();
  const { states, loft } = layers.scaffold;
  const lineAt = (face, u, v) => [-1, 1].map((layer) => layers.at(face, u, v, layer).position.slice());
  const step = 1e-5;
  let count = 0;
  for (let face = 0; face < states.length; face++) {
    for (let i = 0; i < steps && states[face] !== FOLDED; i++) {
      for (let j = 0; i + j < steps; j++) {
        const [u, v] = [(i + 1 / 3) / steps, (j + 1 / 3) / steps];
        const lines = [lineAt(face, u + step, v), lineAt(face, u, v + step), lineAt(face, u, v)];
        const arm = sub(lines[2][1], lines[2][0]);
        const [inner, outer, smooth] = [0, 1, (1 - loft.shift) / 2].map((t) => {
          const [a, b, c] = lines.map(([from, to]) => from.map((x, k) => x + t * (to[k] - x)));
          return dot(arm, cross(sub(a, c), sub(b, c)));
        });
        // Where the smooth surface's own patch runs backward, both walls do too.
        count += !(inner * smooth > 0 && outer * smooth > 0);
      }
    }
  }
  return count;
}

/** Counts the columns, on a grid that the builder does not probe, in which layers are out of order or the prism folds. */
export function crossings(shell, splineLevel = 0, steps = 5) {
  const scaffold = scaffoldOf(shell);
  if (scaffold.loft) return loftCrossings(shell, steps);
  const column = new Column(layoutOf(splineLevel));
  const record = new Float64Array(column.layout.stride);
  let count = 0;
  for (const face of prismsOf(scaffold)) {
    writePrism(scaffold, column.layout, face, record);
    const isFlat = scaffold.states[face] >= FLAT;
    const isQuad = scaffold.diagonals[face] >= 0;
    for (let i = 0; i <= steps; i++) {
      for (let j = 0; j <= (isQuad ? steps : steps - i); j++) {
        column.aim(record, i / steps, j / steps);
        for (let layer = -1, below = -Infinity; layer <= 1; layer++) {
          const height = isFlat ? layer : column.root(layer);
          const jacobian = column.frame.place(record, i / steps, j / steps, height).jacobian();
          column.climb(height);
          count += !(height > below && jacobian > 0 && (isFlat || Math.abs(column.value - layer) < 1e-6));
          below = height;
        }
      }
    }
  }
  return count;
}
