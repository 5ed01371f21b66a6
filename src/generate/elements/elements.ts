// Wedges and hexahedra through the wall of a shell.
import { ApatchError } from '../../errors.js';
import { load, normalize, store, vec3 } from '../../math/vec3.js';
import { isTangent, type Attribute } from '../../mesh/mesh.js';
import { badOption, checkInteger, checkKeys } from '../../options.js';
import { layAlongSurface, share } from '../../sample/attributes.js';
import { checkFlag } from '../../sample/options.js';
import type { Layers } from '../shell/layers.js';
import { showPoint } from '../shell/scaffold/intake.js';
import { sidesOf } from '../shell/scaffold/scaffold.js';
import { Shell } from '../shell/shell.js';
import { jacobianOf } from './jacobian.js';
import { latticeOf, type Lattice } from './lattice.js';
import { untangle } from './untangle.js';
import { valuesAt, type WallValues } from './values.js';

export interface ElementOptions {
  /** Elements along each edge of a prism, from 1 to 1024. Default 2. */
  level?: number;
  /** Elements through the wall, from 1 to 1024. Default 2. */
  layers?: number;
  /** Return elements whose Jacobian is not positive, and do not throw. Default false. */
  allowInverted?: boolean;
}

/** A conforming mesh of linear elements. What is per element lists the wedges first, and then the hexahedra. */
export interface Elements {
  /** x, y, z per node. There are `layers` + 1 sheets of equally many nodes, from the inner wall to the outer. */
  positions: Float64Array;
  /** Per node, the shell's function F. */
  field: Float64Array;
  /** Per node. */
  attributes: Record<string, Attribute<Float32Array>>;
  /** Six nodes each: the inner triangle, counter-clockwise from outside, and then the three nodes over those. */
  wedges: Uint32Array;
  /** Eight nodes each: the inner quad, counter-clockwise from outside, and then the four nodes over those. */
  hexahedra: Uint32Array;
  /** Per element, the input face under it. */
  faces: Int32Array;
  /** Per element, the first of the mesh's groups that has that face, or −1. */
  groups: Int32Array;
  /** Per element, the least scaled Jacobian at its corners, up to 1. It is positive only if the Jacobian is so all through. */
  jacobians: Float32Array;
  /** How many nodes left their layers so that their elements are not inverted, and the farthest that one went. */
  moved: { nodes: number; distance: number };
}

/** With their nodes they take about 2 GB. A hexahedron counts as the two wedges that it may become. */
const MAX_WEDGES = 20_000_000;
const MAX_STEPS = 1024;

const normal = vec3();

function checkCount({ report: { prisms } }: Shell, level: number, layers: number): void {
  const count = (prisms.triangles + 2 * prisms.quads) * level * level * layers;
  if (count <= MAX_WEDGES) return;
  const found = `level ${level} with layers ${layers} makes ${count} wedges, counting a hexahedron as two`;
  throw new ApatchError('limit-exceeded', `${found}; the limit is ${MAX_WEDGES}`);
}

/** Per face of the scaffold. */
function groupsOf({ table }: Shell, faceSources: Int32Array): Int32Array {
  const groups = new Int32Array(1 + faceSources.reduce((most, face) => Math.max(most, face))).fill(-1);
  for (let i = table.groups.length - 1; i >= 0; i--) {
    const { start, count } = table.groups[i];
    groups.fill(i, start / 3, (start + count) / 3);
  }
  return faceSources.map((face) => groups[face]);
}

function placeNodes(
  evaluator: Layers,
  walls: WallValues,
  { level, columnCount, homes, steps }: Lattice,
  heights: number[],
): Pick<Elements, 'positions' | 'field' | 'attributes'> {
  const { scaffold } = evaluator;
  const count = columnCount * heights.length;
  const [positions, field] = [new Float64Array(3 * count), new Float64Array(count)];
  const carried = Object.entries(valuesAt(walls, heights)).map(([name, { size, values: given }]) => {
    return { name, size, given, values: new Float32Array(size * count), isLaid: isTangent(name, size) };
  });
  let rows: number[] = [];
  for (let column = 0; column < columnCount; column++) {
    const face = homes[column];
    if (face !== homes[column - 1]) {
      const [first] = sidesOf(scaffold, face);
      rows = [0, 1, 2].map((k) => walls.rows[scaffold.origins[3 * face + ((first + k) % 3)]]);
    }
    const u = steps[2 * column] / level;
    const v = steps[2 * column + 1] / level;
    const w = (level - steps[2 * column] - steps[2 * column + 1]) / level;
    for (let sheet = 0, node = column; sheet < heights.length; sheet++, node += columnCount) {
      store(positions, 3 * node, evaluator.at(face, u, v, heights[sheet]).position);
      field[node] = heights[sheet];
      for (const { size, given, values, isLaid } of carried) {
        for (let k = 0, at = (sheet * given.length) / heights.length; k < size; k++, at++) {
          values[size * node + k] =
            share(w, given[at + size * rows[0]]) +
            share(u, given[at + size * rows[1]]) +
            share(v, given[at + size * rows[2]]);
        }
        if (isLaid && normalize(load(normal, evaluator.gradient, 0)) > 0) layAlongSurface(values, size * node, normal);
      }
    }
  }
  const attributes = Object.fromEntries(carried.map(({ name, size, values }) => [name, { size, values }]));
  return { positions, field, attributes };
}

/** Stacks elements on each cell. `faces` are the scaffold's. */
function stack(
  { cells, faces: cellFaces, cellCount, columnCount }: Lattice,
  positions: Float64Array,
  layers: number,
): Pick<Elements, 'wedges' | 'hexahedra' | 'faces' | 'jacobians'> {
  let triangles = 0;
  for (let cell = 0; cell < cellCount; cell++) triangles += +(cells[4 * cell + 3] < 0);
  const [wedges, hexahedra] = [
    new Uint32Array(6 * triangles * layers),
    new Uint32Array(8 * (cellCount - triangles) * layers),
  ];
  const [faces, jacobians] = [new Int32Array(cellCount * layers), new Float32Array(cellCount * layers)];
  let element = 0;
  for (const sides of [3, 4]) {
    const nodes = sides === 3 ? wedges : hexahedra;
    for (let cell = 0, at = 0; cell < cellCount; cell++) {
      if (cells[4 * cell + 3] < 0 !== (sides === 3)) continue;
      for (let below = 0; below < layers * columnCount; below += columnCount, at += 2 * sides, element++) {
        for (let k = 0; k < sides; k++) {
          nodes[at + k] = below + cells[4 * cell + k];
          nodes[at + sides + k] = nodes[at + k] + columnCount;
        }
        faces[element] = cellFaces[cell];
        jacobians[element] = jacobianOf(positions, cells, cell, below, below + columnCount);
      }
    }
  }
  return { wedges, hexahedra, faces, jacobians };
}

/** @internal A sentence on the elements whose Jacobian is not positive, if there are any. */
export function describeInverted({ positions, wedges, hexahedra, faces, jacobians }: Elements): string | undefined {
  const first = jacobians.findIndex((jacobian) => jacobian <= 0);
  if (first < 0) return undefined;
  const count = jacobians.reduce((sum, jacobian) => sum + +(jacobian <= 0), 0);
  const node = 6 * first < wedges.length ? wedges[6 * first] : hexahedra[8 * (first - wedges.length / 6)];
  const place = `the first is over face ${faces[first]} at ${showPoint(positions, node)}`;
  return `the shell folds, so the Jacobian is not positive in ${count} of ${jacobians.length} elements; ${place}`;
}

/**
 * Fills a solid shell with wedges and hexahedra, for finite elements or finite volumes. It throws if one of them has no
 * positive Jacobian. Nodes are in the order of Gmsh and Abaqus, and no element lies in two groups. For wedges alone,
 * build the shell with `mergeAngle: 0`. It makes at most 20 million wedges, counting a hexahedron as two.
 *
 * ```ts
 * const { positions, wedges, hexahedra } = elementsOf(buildShell(mesh, { thickness: '2%' }), { level: 2, layers: 3 });
 * ```
 */
export function elementsOf(shell: Shell, options: ElementOptions = {}): Elements {
  if (!(shell instanceof Shell)) throw badOption('shell', 'the result of buildShell', shell);
  checkKeys(options, ['level', 'layers', 'allowInverted']);
  const level = checkInteger('level', options.level ?? 2, 1, MAX_STEPS);
  const layers = checkInteger('layers', options.layers ?? 2, 1, MAX_STEPS);
  const allowInverted = checkFlag('allowInverted', options.allowInverted ?? false);
  const { layer } = shell;
  if (typeof layer === 'number') {
    throw new ApatchError('invalid-option', `elements need a solid between two layers, not the contour at ${layer}`);
  }
  checkCount(shell, level, layers);

  const evaluator = shell.layers();
  const { faceSources } = evaluator.scaffold.net;
  const groups = groupsOf(shell, faceSources);
  const lattice = latticeOf(evaluator.scaffold, level, (face, partner) => groups[face] === groups[partner]);
  const heights = Array.from({ length: layers + 1 }, (_, i) => ((layers - i) * layer[0] + i * layer[1]) / layers);
  const nodes = placeNodes(evaluator, shell.wallValues, lattice, heights);
  const moved = untangle(lattice, nodes.positions, layers);
  const { faces, ...stacked } = stack(lattice, nodes.positions, layers);
  const elements = {
    ...nodes,
    ...stacked,
    faces: faces.map((face) => faceSources[face]),
    groups: faces.map((face) => groups[face]),
    moved,
  };
  const fault = !allowInverted && describeInverted(elements);
  if (fault) throw new ApatchError('invalid-mesh', `${fault}. Mend the mesh there, or allow inverted elements`);
  return elements;
}
