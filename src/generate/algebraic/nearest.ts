// Finds points of a meshed surface by Newton's method from the mesh's vertices, which keeps to the right sheet.
import { ApatchError } from '../../errors.js';
import { form, type Form } from '../../math/form.js';
import { addScaled, distance, dot, load, store, unit, vec3, vector, type Vec3 } from '../../math/vec3.js';
import type { SurfaceSample } from '../../schemes/hermite/options.js';
import { Octree, type Ball } from './mesh/octree.js';
import { chordLength, Vertex } from './mesh/vertex.js';
import type { Space } from './space.js';

type Maker = (position: Vec3, normal: Vec3) => Vertex;

/** What is known of a surface beyond its mesh. */
export interface TrueSurface {
  /** For the vertex's present normal. */
  curvatureAt(v: Vertex, out: Form): void;
  /** The foot of the perpendicular from `target`, on the sheet of `start`. Its normal may face either way. */
  footFrom(start: Vertex, target: Vec3): Vertex | undefined;
  /** A way to make a vertex again from its vectors, if the surface has more to remember of it than those. */
  makerOf?(v: Vertex): Maker | undefined;
}

interface Start extends Ball {
  vertex: Vertex;
  surface: TrueSurface;
}

/** Starts to try before settling for a vertex of the mesh. */
const ATTEMPTS = 6;
/** Points this near are one. */
const SAME = 1e-9;
/** A start that faces away counts as this many times as far: it is on the next sheet, which may be very near. */
const FACING_AWAY = 1e4;
/** Any other counts by this less its cosine. It is above 1, so that distance decides among those that face alike. */
const FACING_ALIKE = 1.1;
/** The search for starts widens from this share of the box, by this factor at a time. */
const FIRST_RADIUS = 1 / 256;
const WIDENING = 4;

export function sampleOf(v: Vertex, surface: TrueSurface, space: Space): SurfaceSample {
  const curvature = form();
  if (!v.isSingular) surface.curvatureAt(v, curvature);
  const { position, normal } = v;
  for (let k = 0; k < 6; k++) curvature[k] /= space.scale;
  return { position: space.toWorld(position), normal: [normal[0], normal[1], normal[2]], curvature };
}

/** A start's numbers. Few meshes are ever asked for a nearest point, so starts are kept flat until then. */
const [POSITION, NORMAL, RADIUS, IS_SINGULAR, ROW] = [0, 3, 6, 7, 8];

export class Nearest {
  private readonly space: Space;
  private readonly rows: Float64Array;
  private readonly surfaces: TrueSurface[] = [];
  private readonly makers: (Maker | undefined)[] = [];
  private starts?: Start[];
  private tree?: Octree<Start>;

  constructor(space: Space, vertexCount: number) {
    this.space = space;
    this.rows = new Float64Array(ROW * vertexCount);
  }

  add(v: Vertex, surface: TrueSurface): void {
    const { rows } = this;
    const at = ROW * this.surfaces.length;
    store(rows, at + POSITION, v.position);
    store(rows, at + NORMAL, v.normal);
    for (const { a, b, c } of v.faces) {
      rows[at + RADIUS] = Math.max(rows[at + RADIUS], chordLength(v, a), chordLength(v, b), chordLength(v, c));
    }
    rows[at + IS_SINGULAR] = +v.isSingular;
    this.surfaces.push(surface);
    this.makers.push(surface.makerOf?.(v));
  }

  find(position: ArrayLike<number>, expected: ArrayLike<number>): SurfaceSample {
    const { space } = this;
    const target = space.toLocal(position);
    const normal = unit(vector(expected[0], expected[1], expected[2]));
    const misfit = ({ centre, vertex }: Start): number => {
      const cosine = dot(vertex.normal, normal);
      return (distance(centre, target) + SAME) * (cosine < 0 ? FACING_AWAY : FACING_ALIKE - cosine);
    };
    const starts = this.startsNear(target).sort((a, b) => misfit(a) - misfit(b));
    for (const { centre, vertex, surface } of starts.slice(0, ATTEMPTS)) {
      if (distance(centre, target) < SAME)
        return vertex.isSingular ? this.singularAt(centre) : sampleOf(vertex, surface, space);
      const foot = surface.footFrom(vertex, target);
      if (!foot) continue;
      // The surface goes on outside the box.
      const p = addScaled(target, space.origin, foot.position, space.scale);
      return { ...sampleOf(foot, surface, space), position: [p[0], p[1], p[2]] };
    }
    if (starts.length === 0) throw new ApatchError('invalid-state', 'the mesh is empty, so it has no nearest point');
    return this.singularAt(starts[0].centre);
  }

  private singularAt(p: Vec3): SurfaceSample {
    return { position: this.space.toWorld(p), normal: [0, 0, 0], curvature: form() };
  }

  private unpack(surface: TrueSurface, i: number): Start {
    const row = this.rows.subarray(ROW * i);
    const [centre, normal] = [load(vec3(), row, POSITION), load(vec3(), row, NORMAL)];
    const vertex = this.makers[i]?.(centre, normal) ?? new Vertex(centre, normal);
    vertex.isSingular = row[IS_SINGULAR] === 1;
    return { centre, radius: row[RADIUS], vertex, surface };
  }

  private startsNear(target: Vec3): Start[] {
    this.starts ??= this.surfaces.map((surface, i) => this.unpack(surface, i));
    const { size } = this.space.goal;
    if (!this.tree) {
      this.tree = new Octree(size);
      for (const start of this.starts) this.tree.add(start);
    }
    for (let radius = 0; radius < size; radius = WIDENING * radius + FIRST_RADIUS * size) {
      const found = this.tree.near(target, radius);
      if (found.length > 0) return found;
    }
    return [...this.starts];
  }
}
