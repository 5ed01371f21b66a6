import { checkInteger, checkKeys } from '../../../options.js';
import { showPlace } from '../../../schemes/hermite/point.js';
import { countOf, shapeOf } from '../../polynomial/tensor.js';
import { clip } from '../mesh/clip.js';
import { improve } from '../mesh/improve.js';
import type { Triangulation } from '../mesh/triangulation.js';
import { assemble, type EquationMesh, type Part } from '../result.js';
import { OPTION_NAMES, type EquationOptions } from '../space.js';
import { clearanceFrom, findMeetings, orientBy } from './factors.js';
import type { Field } from './field.js';
import { Growth } from './grow.js';
import { readImplicit, type ImplicitPatch } from './input.js';
import { findSeeds } from './seeds.js';
import { SingularSet } from './singular.js';
import { addSkirts } from './skirt.js';

/** The coefficients that the search may visit by default, which keeps the wait for a refusal about the same. */
const SEARCH_EFFORT = 1e9;
/** A cell costs as much as it has coefficients, but no less than this many. */
const LEAST_CELL_COST = 250;

export interface ImplicitOptions extends EquationOptions {
  /** The most cells that the search for components may visit: 4,000,000 by default, and fewer above degree 5. */
  maxCells?: number;
}

/**
 * Meshes the surface f(x, y, z) = 0 inside a box, with every component and the right topology. Triangles face the side
 * where f is positive. The equation is text such as `x^2 + y^2 + z^2 = 1`, or coefficients in one of five forms.
 */
export function meshImplicit(equation: string | ImplicitPatch, options: ImplicitOptions = {}): EquationMesh {
  checkKeys(options, [...OPTION_NAMES, 'maxCells']);
  const { space, fields, signAt, warnings } = readImplicit(equation, options);
  const { goal } = space;
  const cost = Math.max(LEAST_CELL_COST, ...fields.map(({ pieces }) => countOf(shapeOf(pieces[0].f))));
  const { maxCells = Math.round(SEARCH_EFFORT / cost) } = options;
  const budget = { limit: checkInteger('maxCells', maxCells, 1, 1e10), spent: 0 };
  const allSingular = new SingularSet(goal);
  const parts: Part[] = [];
  let triangles = 0;
  /** Only the mesh leaves this, so that the front and its index are let go before the mesh is improved. */
  const grow = (field: Field, singular: SingularSet): Triangulation => {
    const others = fields.filter((other) => other !== field);
    const growth = new Growth(field, space, singular, (p) => clearanceFrom(others, p, goal.tolerance));
    growth.mesh.count = triangles;
    for (const seed of findSeeds(field.pieces, singular, budget)) growth.growFrom(seed);
    const holes = growth.blocked.filter((edge) => edge.isOpen && space.distanceTo(edge.centre) <= edge.radius);
    if (holes.length > 0) {
      const place = showPlace(space.toWorld(holes[0].centre));
      warnings.push(`the mesh has a hole near ${place}, where the surface is too fine to follow`);
    }
    addSkirts(growth, field, singular);
    return growth.mesh;
  };
  fields.forEach((field, i) => {
    const singular = new SingularSet(goal);
    const mesh = grow(field, singular);
    const work = { mesh, geometry: field, goal };
    clip(work);
    improve(work);
    triangles = mesh.count;
    const faces = mesh.living();
    for (const { centre } of singular.samples) allSingular.add(centre);
    for (const other of fields.slice(0, i)) findMeetings(faces, field, other, allSingular);
    if (signAt) orientBy(signAt, faces);
    parts.push({ faces, surface: field });
  });
  return assemble(parts, { singular: allSingular.samples, warnings }, space);
}
