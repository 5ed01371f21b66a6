// The mesher of general fields: search, march, remesh and write out.
import { load, vec3 } from '../../math/vec3.js';
import { badOption, checkInteger } from '../../options.js';
import { tooManyTriangles } from '../algebraic/mesh/triangulation.js';
import type { EquationMesh } from '../algebraic/result.js';
import { Space, type EquationOptions } from '../algebraic/space.js';
import { Domain } from './domain.js';
import { Editor } from './editor.js';
import type { ScalarField } from './field.js';
import { finish } from './finish.js';
import { March } from './march.js';
import { LOOSE, OPEN, SURFACE, WALLS, type HalfEdgeMesh } from './mesh.js';
import { writeOut } from './output.js';
import { Probe } from './probe.js';
import { Remesher } from './remesh.js';
import { singularitiesOf, warningsOf } from './report.js';
import { Search } from './search.js';
import { nearestOn } from './source.js';

export interface ContourOptions extends EquationOptions {
  /** The most cells that the search for parts may visit. The default is 4,000,000. */
  maxCells?: number;
  /** Closes the region where the field is negative, with flat caps on the box. */
  solid?: boolean;
}

/** A field with no bounds and no spacing is sampled so many times along the box's longest side. */
const SAMPLES = 64;
/** The first mesh may have this many times the triangles of the last, within limits that memory sets. */
const RAW_FACTOR = 12;
const [LEAST_RAW, MOST_RAW] = [4e6, 6e7];
/** The mesh may grow to this many times the limit on its way to its final size. */
const OVERSHOOT = 1.5;

/** Cuts the first, fine mesh down to the part that is wanted, and returns that linked. */
export type Trim = (mesh: HalfEdgeMesh, probe: Probe) => HalfEdgeMesh;

/** One field in one box. */
export class Contour {
  readonly search: Search;
  private readonly probe: Probe;
  private readonly maxTriangles: number;
  private readonly solid: boolean;

  constructor(field: ScalarField, options: ContourOptions) {
    const { world, goal, scale } = new Space(options);
    const { maxCells = 4_000_000, solid = false } = options;
    if (typeof solid !== 'boolean') throw badOption('solid', 'true or false', solid);
    const spacing = field.spacing ?? (field.boundsOver ? undefined : (goal.size * scale) / SAMPLES);
    const domain = new Domain(world, goal.tolerance * scale, spacing);
    this.search = new Search(field, domain, { maxCells: checkInteger('maxCells', maxCells, 1, 1e10), solid });
    this.probe = new Probe(field, domain);
    this.maxTriangles = goal.maxTriangles;
    this.solid = solid;
  }

  private limit(most: number): (triangles: number) => void {
    return (triangles) => {
      if (triangles > most) throw tooManyTriangles(this.maxTriangles);
    };
  }

  /** Meshes the cells of the search, which must have run. `flaws` are warnings of where the field has no value. */
  mesh({ trim, flaws = [] }: { trim?: Trim; flaws?: string[] } = {}): EquationMesh {
    const { probe, search, solid, maxTriangles } = this;
    const march = new March(search.tree, probe);
    march.run(solid, this.limit(Math.min(MOST_RAW, Math.max(LEAST_RAW, RAW_FACTOR * maxTriangles))));
    march.mesh.link();
    const mesh = trim?.(march.mesh, probe) ?? march.mesh;
    const editor = new Editor(mesh, probe, this.limit(OVERSHOOT * Math.max(mesh.faceCount, maxTriangles)));
    new Remesher(editor).run(search.knots);
    const stray = finish(editor);
    this.limit(maxTriangles)(mesh.faceCount);
    const output = writeOut(mesh, probe, solid);
    const { positions, normals, curvatures, indices, components, places } = output;
    const loose = places.findIndex((place) => (place & (solid ? OPEN : LOOSE)) !== 0);
    // A field with bounds can find such places better than samples do.
    const gap = loose >= 0 ? load(vec3(), positions, 3 * loose) : probe.field.boundsOver ? undefined : march.gap;
    const report = {
      components,
      ...singularitiesOf(search.knots),
      basePoints: [],
      isCut: places.some((place) => (place & SURFACE) !== 0 && (place & WALLS) !== 0),
      warnings: warningsOf(search.knots, {
        flaws,
        gap: trim ? undefined : gap,
        isOpenSolid: solid && !trim && loose >= 0,
        stray,
      }),
      tolerance: probe.domain.tolerance,
    };
    const source = { mesh: { positions, normals, indices }, nearest: nearestOn(output, probe, solid) };
    const result = { positions, normals, curvatures, indices, report, source };
    return Object.defineProperty(result, 'source', { enumerable: false });
  }
}

/** Meshes the zeros of a field inside a box. Triangles face the side where it is positive. */
export function contour(field: ScalarField, options: ContourOptions, trim?: Trim): EquationMesh {
  const job = new Contour(field, options);
  job.search.run();
  return job.mesh({ trim });
}
