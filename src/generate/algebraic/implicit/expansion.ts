// Polynomials of any kind: a certified search for seeds, a front from each, and skirts at what is singular.
import type { Vec3 } from '../../../math/vec3.js';
import { showPlace } from '../../../schemes/hermite/point.js';
import { countOf, shapeOf } from '../../polynomial/tensor.js';
import { clip } from '../mesh/clip.js';
import { improve } from '../mesh/improve.js';
import type { Triangulation } from '../mesh/triangulation.js';
import { assemble, type EquationMesh, type Part } from '../result.js';
import { distanceOutside } from '../space.js';
import { clearanceFrom, findMeetings, orientBy } from './factors.js';
import type { Field } from './field.js';
import { stretchFor, type Stretch } from './flat.js';
import { Growth } from './grow.js';
import type { Implicit } from './input.js';
import { findSeeds } from './seeds.js';
import { SingularSet } from './singular.js';
import { addSkirts } from './skirt.js';

/** The coefficients that the search may visit by default, which keeps the wait for a refusal about the same. */
const SEARCH_EFFORT = 1e9;
/** A cell costs as much as it has coefficients, but no less than this many. */
const LEAST_CELL_COST = 250;

export function meshByExpansion({ space, fields, signAt, hasRepeats }: Implicit, maxCells?: number): EquationMesh {
  const { goal } = space;
  const warnings = hasRepeats ? ['the equation has a repeated factor, which is meshed once'] : [];
  const cost = Math.max(LEAST_CELL_COST, ...fields.map(({ pieces }) => countOf(shapeOf(pieces[0].f))));
  const budget = { limit: maxCells ?? Math.round(SEARCH_EFFORT / cost), spent: 0 };
  const allSingular = new SingularSet(goal);
  const parts: Part[] = [];
  let triangles = 0;
  /** Only the mesh leaves this, so that the front and its index are let go before the mesh is improved. */
  const grow = (given: Field, stretch: Stretch | undefined, singular: SingularSet): Triangulation => {
    const { field, region, gain } = stretch ?? { field: given, region: space, gain: 1 };
    const back = (p: Vec3): Vec3 => stretch?.pointBack(p) ?? p;
    const others = fields.filter((other) => other !== given);
    const growth = new Growth(field, region, singular, (p) => clearanceFrom(others, back(p), goal.tolerance) / gain);
    growth.mesh.count = triangles;
    for (const seed of findSeeds(field.pieces, singular, budget)) growth.growFrom(seed);
    const hole = growth.blocked.find((edge) => edge.isOpen && distanceOutside(region, edge.centre) <= edge.radius);
    if (hole) {
      const place = showPlace(space.toWorld(back(hole.centre)));
      warnings.push(`the mesh has a hole near ${place}, where the surface is too fine to follow`);
    }
    addSkirts(growth, field, singular);
    for (const { centre } of singular.samples) allSingular.add(back(centre));
    return growth.mesh;
  };
  fields.forEach((field, i) => {
    const stretch = stretchFor(field, space);
    const mesh = grow(field, stretch, new SingularSet(goal));
    const work = { mesh, geometry: stretch?.field ?? field, goal: stretch?.region.goal ?? goal };
    clip(work);
    improve(work);
    stretch?.press(mesh);
    triangles = mesh.count;
    const faces = mesh.living();
    for (const other of fields.slice(0, i)) findMeetings(faces, field, other, allSingular);
    if (signAt) orientBy(signAt, faces);
    parts.push({ faces, surface: field });
  });
  return assemble(parts, { singular: allSingular.samples, warnings }, space);
}
