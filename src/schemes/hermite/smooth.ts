// What the tangent-continuous schemes share: the curves, and the bridges that stand in where a corner is unfit.
import { cross, dot, length, scale, store, load, vec3 } from '../../math/vec3.js';
import { faceOf } from '../../mesh/edges.js';
import type { Net, Topology } from '../../mesh/net.js';
import { edgesAround, facesAround, withNeighbours } from '../../mesh/regions.js';
import { ApatchError } from '../../errors.js';
import { checkChoice } from '../../options.js';
import { bridgeKernel } from '../../patch/bridge/kernel.js';
import { sideOffset, sideSchema } from '../../patch/bridge/schema.js';
import { finishBridge, writeCubicSide } from '../bridge/record.js';
import { CORNER_1, CORNER_2, HEADER, writeHeader } from '../../patch/header.js';
import type { Kernel } from '../../patch/kernel.js';
import type { Patches, PatchKind } from '../../patch/table.js';
import { forEach, stage } from '../../steps.js';
import type { Scheme } from '../scheme.js';
import { checkCurvature, createCurvature, CURVATURE_OPTIONS, poseCurvature } from './curvature.js';
import type { Curvature, CurvatureRules } from './curvature.js';
import { hermiteCurve, plainCurve } from './curves.js';
import type { HermiteOptions } from './options.js';
import { Outline } from './outline.js';

export interface SmoothRules<Shape> {
  curvature?: CurvatureRules;
  shape: Shape;
}

export interface SmoothPatches<Shape> extends Patches {
  /** Six numbers per edge: see curves.ts. */
  edgeLegs: Float64Array;
  /** Present if the boundaries are geometric Hermite curves. */
  curvature?: Curvature;
  shape: Shape;
}

/** How one scheme fills a face's outline. */
export interface Filling<Shape> {
  kernel: Kernel;
  /** The scheme's own options, and their checked values. */
  options: readonly string[];
  shapeOf: (options: HermiteOptions) => Shape;
  /** Replaces `plainCurve`. */
  curve?: (legs: Float64Array, at: number, net: Net, edge: number) => unknown;
  /** Whether nothing may replace that curve, so that the scheme takes no `boundaries` and no curvature. */
  hasOwnBoundaries?: boolean;
  /** Whether the field across a side is as long as its legs, and not of unit length. */
  hasScaledField?: boolean;
  /** It may read the faces beyond its sides too: a pose returns a ring more than those whose outline changes. */
  write: (
    outline: Outline,
    record: Float64Array,
    shape: Shape,
    net: Net,
    patches: SmoothPatches<unknown>,
    face: number,
  ) => void;
}

const BRIDGED = 1;
/** A corner may shrink to this share of the flat face's. */
const LEAST_CORNER = 0.1;
/** A leg that leaves a tangent plane by more than this sine does so by more than rounding. */
const OFF_PLANE = 1e-7;

/** Whether a half-edge's face has the scheme's own patch. A bridge can meet only a cubic with a linear field across it. */
export const isFilled = ({ faceKinds }: Patches, h: number): boolean => faceKinds[faceOf(h)] === 0;

const outline = /* @__PURE__ */ new Outline();
const header = new Float64Array(HEADER);
const a = vec3();
const b = vec3();

/**
 * A polynomial corner has one tangent plane and opens by less than 180°. The point of a cone, a crease that leaves the
 * tangent plane and a normal that sees the face from behind all ask for more, which a side-vertex patch can give.
 */
function hasSoundCorners(outline: Outline, record: Float64Array): boolean {
  const { legs, normals } = outline;
  const least = (LEAST_CORNER / 9) * length(cross(a, load(a, record, CORNER_1), load(b, record, CORNER_2)));
  for (let i = 0; i < 6; i++) {
    outline.adjacentLeg(a, i);
    if (Math.abs(dot(a, normals[i])) > OFF_PLANE * length(cross(b, legs[i], a)) || !(dot(b, normals[i]) > least))
      return false;
  }
  return true;
}

function writeBridge({ legs, normals }: Outline, record: Float64Array, hasScaledField: boolean): void {
  for (let k = 0; k < 3; k++) {
    writeCubicSide(
      record,
      k,
      scale(a, legs[2 * k], 3),
      scale(b, legs[2 * k + 1], 3),
      normals[2 * k],
      normals[2 * k + 1],
    );
    for (let end = 0; hasScaledField && end < 2; end++) {
      const at = sideOffset(k) + (end ? sideSchema.offsets.V3 : sideSchema.offsets.V2);
      store(record, at, scale(a, load(a, record, at), length(legs[2 * k + end])));
    }
  }
  finishBridge(record);
}

function curvatureFor(net: Topology, options: HermiteOptions): CurvatureRules | undefined {
  const usual = options.curvatures === undefined ? 'plain' : 'hermite';
  if (checkChoice('boundaries', options.boundaries ?? usual, ['plain', 'hermite']) === 'hermite') {
    return checkCurvature(net, options);
  }
  const unused = CURVATURE_OPTIONS.find((name) => options[name as keyof HermiteOptions] !== undefined);
  if (unused) throw new ApatchError('invalid-option', `${unused} has no effect unless boundaries is "hermite"`);
  return undefined;
}

type Curve = NonNullable<Filling<unknown>['curve']>;

function poseEdge(net: Net, { edgeLegs, curvature }: SmoothPatches<unknown>, edge: number, curve: Curve): void {
  if (curvature) hermiteCurve(edgeLegs, 6 * edge, net, edge, curvature);
  else curve(edgeLegs, 6 * edge, net, edge);
}

const outlineOf = (net: Net, { edgeLegs }: SmoothPatches<unknown>, face: number, record: Float64Array): Outline =>
  outline.loadLegs(net, face, edgeLegs, record).loadNormals(net, face);

function judgeFace(net: Net, patches: SmoothPatches<unknown>, face: number): void {
  writeHeader(net, face, header);
  patches.faceKinds[face] = hasSoundCorners(outlineOf(net, patches, face, header), header) ? 0 : BRIDGED;
}

/** A tangent-continuous scheme. Without a filling, every face is a side-vertex patch. */
export function smoothScheme<Shape>(
  name: string,
  filling?: Filling<Shape>,
): Scheme<SmoothRules<Shape | undefined>, SmoothPatches<Shape | undefined>> {
  const kinds: PatchKind<SmoothPatches<Shape | undefined>>[] = [
    {
      name: filling ? 'bridged' : name,
      kernel: bridgeKernel,
      expand: (net, patches, face, record) =>
        writeBridge(outlineOf(net, patches, face, record), record, filling?.hasScaledField ?? false),
    },
  ];
  if (filling) {
    kinds.unshift({
      name,
      kernel: filling.kernel,
      expand: (net, patches, face, record) =>
        filling.write(outlineOf(net, patches, face, record), record, patches.shape as Shape, net, patches, face),
    });
  }
  return {
    name,
    options: [...(filling?.hasOwnBoundaries ? [] : ['boundaries', ...CURVATURE_OPTIONS]), ...(filling?.options ?? [])],
    kinds,
    classify: (topology, options) => ({ curvature: curvatureFor(topology, options), shape: filling?.shapeOf(options) }),

    allocate: (topology, { curvature, shape }) => ({
      faceKinds: new Uint8Array(topology.faceCount),
      edgeLegs: new Float64Array(6 * topology.edgeCount),
      curvature: curvature && createCurvature(topology, curvature),
      shape,
    }),

    *pose(net, patches, changed) {
      const { curvature } = patches;
      const vertices = curvature
        ? yield* stage(0, 0.2, poseCurvature(net, curvature, changed))
        : withNeighbours(net, changed);
      yield* forEach(0.2, 0.7, edgesAround(net, vertices), poseEdge, net, patches, filling?.curve ?? plainCurve);
      const faces = facesAround(net, vertices);
      if (filling) yield* forEach(0.7, 1, faces, judgeFace, net, patches);
      return faces;
    },
  };
}
