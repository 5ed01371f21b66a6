// The mesher of general fields: search, march, remesh and write out.
import { load, vec3, type Vec3 } from '../../math/vec3.js';
import { badOption, checkInteger } from '../../options.js';
import { showPlace } from '../../schemes/hermite/point.js';
import { tooManyTriangles } from '../algebraic/mesh/triangulation.js';
import type { EquationMesh } from '../algebraic/result.js';
import { Space, type EquationOptions } from '../algebraic/space.js';
import { Domain } from './domain.js';
import type { ScalarField } from './field.js';
import { March } from './march.js';
import { LOOSE, ROW, SURFACE, WALLS } from './mesh.js';
import { BROKEN, KNOTTED } from './octree.js';
import { writeOut } from './output.js';
import { Probe } from './probe.js';
import { Remesher } from './remesh.js';
import { Search, type Knot } from './search.js';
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

type Position = [number, number, number];

const positionOf = (p: Vec3): Position => [p[0], p[1], p[2]];

const centreOf = ({ centres }: Knot): Position =>
  [0, 1, 2].map((k) => centres.reduce((sum, p) => sum + p[k], 0) / centres.length) as Position;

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

  /** Meshes the cells of the search, which must have run. */
  mesh(): EquationMesh {
    const { probe, search, solid, maxTriangles } = this;
    const { tolerance } = probe.domain;
    const { mesh, gap } = new March(search.tree, probe).run(
      solid,
      this.limit(Math.min(MOST_RAW, Math.max(LEAST_RAW, RAW_FACTOR * maxTriangles))),
    );
    mesh.link();
    const remesher = new Remesher(
      mesh,
      probe,
      this.limit(Math.max(OVERSHOOT * mesh.faceCount, OVERSHOOT * maxTriangles)),
    );
    remesher.run();
    this.limit(maxTriangles)(mesh.faceCount);
    const output = writeOut(mesh, probe, solid);
    const { positions, normals, curvatures, indices, components, places } = output;
    const warnings: string[] = [];
    const loose = places.findIndex((place) => (place & LOOSE) !== 0);
    // A field with bounds can find such places better than samples do.
    const end = loose >= 0 ? load(vec3(), positions, 3 * loose) : probe.field.boundsOver ? undefined : gap;
    if (end)
      warnings.push(
        `nothing is drawn near ${showPlace(positionOf(end))}, where the field has a pole or a jump, or is undefined`,
      );
    const sheet = search.knots.find(({ isSheet, state }) => isSheet && state !== BROKEN);
    if (sheet) {
      const place = showPlace(positionOf(sheet.centres[0]));
      warnings.push(
        `detail finer than ${sheet.width.toPrecision(2)} is not resolved near ${place}, where sheets touch or lie very close`,
      );
    }
    if (remesher.strays.length > 0) {
      const place = showPlace(positionOf(load(vec3(), mesh.rows, ROW * mesh.corners[remesher.strays[0]])));
      warnings.push(`the tolerance is not met near ${place}, where the surface is too rough to follow`);
    }
    const singular = search.knots.filter(({ state, isSheet }) => state === KNOTTED && !isSheet);
    const report = {
      components,
      singularPoints: singular.filter(({ isPoint }) => isPoint).map(centreOf),
      singularCurves: singular
        .filter(({ isPoint }) => !isPoint)
        .map(({ centres }) => centres.filter((_, i) => i % 16 === 0).map(positionOf)),
      basePoints: [],
      isCut: places.some((place) => (place & SURFACE) !== 0 && (place & WALLS) !== 0),
      warnings,
      tolerance,
    };
    const source = { mesh: { positions, normals, indices }, nearest: nearestOn(output, probe, solid) };
    return Object.defineProperty({ positions, normals, curvatures, indices, report, source }, 'source', {
      enumerable: false,
    });
  }
}

/** Meshes the zeros of a field inside a box. Triangles face the side where it is positive. */
export function contour(field: ScalarField, options: ContourOptions): EquationMesh {
  const job = new Contour(field, options);
  job.search.run();
  return job.mesh();
}
