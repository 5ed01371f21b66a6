// A surface's polynomial patches in Bézier form. They are read from the kernels' points, so no record's layout is repeated here.
import { ApatchError } from '../errors.js';
import { faceOf, previous } from '../mesh/edges.js';
import type { Attribute } from '../mesh/mesh.js';
import { badOption, checkKeys, show } from '../options.js';
import { bicubicSchema } from '../patch/bezier/bicubic.js';
import { ORIGIN, ORIGIN_REST, SIZE } from '../patch/header.js';
import { share } from '../sample/attributes.js';
import { checkSurface, type Surface } from '../surface/surface.js';
import { coefficientsOf, latticeOf, type Lattice } from '../math/lattice.js';

export interface BezierOptions {
  /** Lists the faces that are not polynomial in `omitted`, where otherwise one is an error. Default false. */
  partial?: boolean;
}

/** Bézier patches, in the order of their faces. The first four lists have an entry for each. */
export interface BezierPatches {
  /** 3 for a triangle and 4 for a tensor-product patch. */
  sides: Uint8Array;
  degrees: Uint8Array;
  /** The input face under it: the first of two, if it has four sides. */
  faces: Int32Array;
  /** Its first control point, with the total last. */
  starts: Int32Array;
  /**
   * x, y, z for each control point. A triangle's go by falling powers of its counter-clockwise corners: 300, 210, 201, 120,
   * 111, 102, 030, 021, 012, 003. Point (i, j) of a four-sided patch is its number `i * (degree + 1) + j`, and ∂i × ∂j points outward.
   */
  points: Float64Array;
  /** The surface's attributes, such as `uv`, with a value for each control point. */
  attributes: Record<string, Attribute<Float32Array>>;
  /** With `partial`: the input faces that have no patch here. */
  omitted: Int32Array;
}

/** How a kernel's patches lie on a face. */
interface Layout {
  degree: number;
  /** Each triangle's corners, as weights of the face's. Without them the face is half of a four-sided patch. */
  parts?: number[][][];
}

// prettier-ignore
const CORNERS = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
const WHOLE = [CORNERS];
const THIRDS = /* @__PURE__ */ CORNERS.map((corner, k) => [corner, CORNERS[(k + 1) % 3], [1 / 3, 1 / 3, 1 / 3]]);

/** By the kernel's name. */
const LAYOUTS: Record<string, Layout | undefined> = {
  planar: { degree: 1, parts: WHOLE },
  kept: { degree: 1, parts: WHOLE },
  cubic: { degree: 3, parts: WHOLE },
  'split quartic': { degree: 4, parts: THIRDS },
  bicubic: { degree: 3 },
};
/** The regular faces of subdivision surfaces: Loop's quartics, and halves of bicubics. */
const REGULAR: Record<string, Layout | undefined> = {
  'spline of 3 sides': { degree: 4, parts: WHOLE },
  'spline of 4 sides': { degree: 6, parts: WHOLE },
};

function reasonAgainst(kernel: string): string {
  if (kernel.startsWith('shell')) return 'are offsets, which have square roots';
  if (kernel.startsWith('spline')) return 'have many patches each, and rational ones at irregular vertices';
  if (kernel.endsWith('A-patch')) return 'are the zeros of a function, whose coefficients bernsteinPatches gives';
  if (kernel === 'projected') return 'are carried onto a recognised surface';
  return 'are rational blends, which no polynomial equals';
}

function refusal({ kinds, faceKinds, faceSources, schemeName }: Surface, omitted: number[]): ApatchError {
  const [first] = omitted;
  const { name, kernel } = kinds[faceKinds[first]];
  const count = omitted.filter((face) => kinds[faceKinds[face]].name === name).length;
  const found = `${count} of this ${schemeName} surface's ${faceKinds.length} faces, from face ${faceSources[first]} on`;
  const advice =
    omitted.length < faceKinds.length
      ? `partial: true gives the ${faceKinds.length - omitted.length} that are polynomial`
      : 'the schemes pn, cubic and shirman-sequin are polynomial';
  return new ApatchError(
    'invalid-option',
    `bezierPatches needs polynomial patches, but ${found}, are of the kind ${show(name)} and ${reasonAgainst(kernel.name)}; ${advice}`,
  );
}

/** The lattice of a square, whose nodes are (s, t). */
function squareLattice(degree: number): Lattice {
  const { nodes, cardinals } = latticeOf(2, degree);
  return {
    nodes: nodes.flatMap(([, s]) => nodes.map(([, t]) => [s, t])),
    cardinals: cardinals.flatMap((a) => cardinals.map((b) => a.flatMap((x) => b.map((y) => x * y)))),
  };
}

/** Collects the patches of one surface. */
class Collector {
  readonly sides: number[] = [];
  readonly degrees: number[] = [];
  readonly faces: number[] = [];
  readonly starts = [0];
  readonly points: number[] = [];
  readonly values: number[][];
  private readonly surface: Surface;
  private readonly record: Float64Array;
  private readonly lattices = new Map<string, Lattice>();

  constructor(surface: Surface) {
    this.surface = surface;
    this.record = new Float64Array(surface.stride);
    this.values = Object.keys(surface.table.attributes).map(() => []);
  }

  addFace(face: number, { degree, parts }: Layout): void {
    const { surface, record } = this;
    const kernel = surface.expand(face, record);
    const sides = parts ? 3 : 4;
    const key = `${sides} ${degree}`;
    if (!this.lattices.has(key)) this.lattices.set(key, parts ? latticeOf(3, degree) : squareLattice(degree));
    const lattice = this.lattices.get(key)!;
    const diagonal = parts ? -1 : 3 * face + record[bicubicSchema.offsets.DIAGONAL];
    const twin = surface.table.net.twins[diagonal];
    if (!parts && faceOf(twin) < face) return;

    for (const part of parts ?? [undefined]) {
      const weights = lattice.nodes.map((node) =>
        part ? [0, 1, 2].map((k) => node.reduce((sum, w, i) => sum + w * part[i][k], 0)) : inHalf(diagonal, node),
      );
      const samples = new Float64Array(6 * weights.length);
      kernel.evaluate(record, Float64Array.from(weights.flat()), weights.length, samples);
      const axes = [0, 1, 2].map((k) =>
        coefficientsOf(
          lattice,
          weights.map((_, node) => samples[6 * node + k]),
        ),
      );
      weights.forEach((w, node) => {
        const isBeyond = !part && w[previous(diagonal) % 3] < 0;
        const local = axes.map((axis) => axis[node]);
        if (isBeyond)
          this.addPoint(
            local,
            faceOf(twin),
            inHalf(
              twin,
              lattice.nodes[node].map((x) => 1 - x),
            ),
          );
        else this.addPoint(local, face, w);
      });
      this.sides.push(sides);
      this.degrees.push(degree);
      this.faces.push(surface.faceSources[face]);
      this.starts.push(this.points.length / 3);
    }
  }

  /** Adds a control point in the record's frame, which belongs to a place on a face. */
  private addPoint(local: number[], face: number, weights: number[]): void {
    const { record, surface } = this;
    const { net, attributes } = surface.table;
    const corner = weights.indexOf(1);
    local.forEach((x, k) => {
      // Patches that meet at a vertex get the very same numbers there.
      if (corner >= 0) this.points.push(net.positions[3 * net.corners[3 * face + corner] + k]);
      else this.points.push(record[ORIGIN + k] + (record[ORIGIN_REST + k] + record[SIZE] * x));
    });
    Object.values(attributes).forEach(({ size, values }, i) => {
      for (let k = 0; k < size; k++) {
        const at = (c: number): number => values[size * net.cornerSources[3 * face + c] + k];
        this.values[i].push(weights.reduce((sum, weight, c) => sum + share(weight, at(c)), 0));
      }
    });
  }
}

/** A face's weights at (s, t) of the four-sided patch whose diagonal is its half-edge h. */
function inHalf(h: number, [s, t]: number[]): number[] {
  return [0, 1, 2].map((k) => [s, t, 1 - s - t][(k + 3 - (h % 3)) % 3]);
}

/**
 * The Bézier control points of a surface whose patches are polynomial, as it is now. Any other is refused with the reason.
 *
 * ```ts
 * const { points, starts, degrees } = bezierPatches(buildSurface(mesh, { scheme: 'pn' }));
 * ```
 */
export function bezierPatches(surface: Surface, options: BezierOptions = {}): BezierPatches {
  checkSurface(surface);
  checkKeys(options, ['partial']);
  const { partial = false } = options;
  if (typeof partial !== 'boolean') throw badOption('partial', 'true or false', partial);
  surface.posedNet();
  const { faceKinds, faceSources, kinds, table } = surface;
  const layouts = kinds.map(({ name, kernel }) => (name === 'regular' ? REGULAR : LAYOUTS)[kernel.name]);
  const omitted = [...faceKinds.keys()].filter((face) => !layouts[faceKinds[face]]);
  if (omitted.length > (partial ? faceKinds.length - 1 : 0)) throw refusal(surface, omitted);

  const found = new Collector(surface);
  faceKinds.forEach((kind, face) => layouts[kind] && found.addFace(face, layouts[kind]));
  const attributes = Object.entries(table.attributes).map(([name, { size }], i) => [
    name,
    { size, values: Float32Array.from(found.values[i]) },
  ]);
  return {
    sides: Uint8Array.from(found.sides),
    degrees: Uint8Array.from(found.degrees),
    faces: Int32Array.from(found.faces),
    starts: Int32Array.from(found.starts),
    points: Float64Array.from(found.points),
    attributes: Object.fromEntries(attributes) as BezierPatches['attributes'],
    omitted: Int32Array.from(new Set(omitted.map((face) => faceSources[face]))),
  };
}
