// Finds points of a meshed surface by Newton's method from the mesh's vertices, which keeps to the right sheet.
import { ApatchError } from '../../errors.js';
import { form, type Form } from '../../math/form.js';
import type { SurfaceSample } from '../../schemes/hermite/options.js';
import { Octree, type Ball } from './mesh/octree.js';
import { cornersOf } from './mesh/triangulation.js';
import { along, coordinatesOf, distance, dot, point, unit, type Point, type Vertex } from './mesh/vertex.js';
import type { Space } from './space.js';

/** What is known of a surface beyond its mesh. */
export interface TrueSurface {
  /** For the vertex's present normal. */
  curvatureAt(v: Vertex, out: Form): void;
  /** The foot of the perpendicular from `target`, on the sheet of `start`. Its normal may face either way. */
  footFrom(start: Vertex, target: Point): Vertex | undefined;
}

interface Start extends Ball {
  centre: Vertex;
  surface: TrueSurface;
}

/** Starts to try before settling for a vertex of the mesh. */
const ATTEMPTS = 6;
/** Points this near are one. */
const SAME = 1e-9;

export function sampleOf(v: Vertex, surface: TrueSurface, space: Space): SurfaceSample {
  const curvature = form();
  if (!v.isSingular) surface.curvatureAt(v, curvature);
  return {
    position: space.toWorld(v),
    normal: coordinatesOf(v.normal),
    curvature: curvature.map((k) => k / space.scale),
  };
}

export class Nearest {
  private readonly space: Space;
  private readonly starts: Start[] = [];
  private tree?: Octree<Start>;

  constructor(space: Space) {
    this.space = space;
  }

  /** Takes over a vertex, and lets go of its faces, which would keep the whole linked mesh in memory. */
  add(v: Vertex, surface: TrueSurface): void {
    let radius = 0;
    for (const face of v.faces) for (const corner of cornersOf(face)) radius = Math.max(radius, distance(v, corner));
    this.starts.push({ centre: v, radius, surface });
    v.faces = [];
  }

  find(position: ArrayLike<number>, expected: ArrayLike<number>): SurfaceSample {
    const { space } = this;
    const target = space.toLocal(position);
    const normal = unit(point(expected[0], expected[1], expected[2]));
    const misfit = ({ centre }: Start): number => {
      const cosine = dot(centre.normal, normal);
      // The next sheet faces the other way, and may be much nearer than the next vertex.
      return (distance(centre, target) + SAME) * (cosine < 0 ? 1e4 : 1.1 - cosine);
    };
    const starts = this.startsNear(target).sort((a, b) => misfit(a) - misfit(b));
    for (const { centre, surface } of starts.slice(0, ATTEMPTS)) {
      if (distance(centre, target) < SAME)
        return centre.isSingular ? this.singularAt(centre) : sampleOf(centre, surface, space);
      const foot = surface.footFrom(centre, target);
      // The surface goes on outside the box.
      if (foot)
        return { ...sampleOf(foot, surface, space), position: coordinatesOf(along(space.origin, foot, space.scale)) };
    }
    if (starts.length === 0) throw new ApatchError('invalid-state', 'the mesh is empty, so it has no nearest point');
    return this.singularAt(starts[0].centre);
  }

  private singularAt(p: Point): SurfaceSample {
    return { position: this.space.toWorld(p), normal: [0, 0, 0], curvature: form() };
  }

  private startsNear(target: Point): Start[] {
    const { size } = this.space.goal;
    if (!this.tree) {
      this.tree = new Octree(point(0, 0, 0), 2 * size);
      for (const start of this.starts) this.tree.add(start);
    }
    for (let radius = 0; radius < size; radius = 4 * radius + size / 256) {
      const found = this.tree.near(target, radius);
      if (found.length > 0) return found;
    }
    return [...this.starts];
  }
}
