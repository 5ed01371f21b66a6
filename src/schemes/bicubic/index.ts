// The bicubic interpolant of Mann's thesis, chapter 4. Each triangle of a quad draws half of its patch. Triangles left
// over, and quads that would fold, are cubic interpolants on the same curves.
import { loadForm } from '../../math/form.js';
import { add, between, load, store, sub, vec3 } from '../../math/vec3.js';
import { faceOf, next, previous } from '../../mesh/edges.js';
import type { Net } from '../../mesh/net.js';
import { badOption } from '../../options.js';
import { bicubicKernel, bicubicSchema } from '../../patch/bezier/bicubic.js';
import { stage } from '../../steps.js';
import { createCubicPatches, CUBIC, DEMOTED, isCurved, loadCurves } from '../cubic/index.js';
import { cubicKinds, poseCubics, type CubicPatches } from '../cubic/index.js';
import { checkCurvature, type CurvatureRules } from '../hermite/curvature.js';
import { folds } from '../hermite/folds.js';
import type { HermiteOptions } from '../hermite/options.js';
import { Outline } from '../hermite/outline.js';
import { checkPoint, showPlace } from '../hermite/point.js';
import { SIZE, writeHeader } from '../../patch/header.js';
import type { Scheme } from '../scheme.js';
import { findDiagonals } from './quads.js';
import { Bicubic, CORNERS, TWISTS } from './twists.js';

interface BicubicRules extends CurvatureRules, Pick<HermiteOptions, 'centreSample'> {
  /** Per face: its half-edge on its quad's diagonal, or −1. */
  diagonals: Int32Array;
}

interface BicubicPatches extends CubicPatches, Pick<BicubicRules, 'diagonals'> {
  /** Per face: two of its quad's twist points, from the corner opposite the first face's diagonal. */
  faceTwists: Float64Array;
}

const { ROWS, DIAGONAL } = bicubicSchema.offsets;

const BICUBIC = 2;
/** From each corner of the grid to the next, counter-clockwise. */
const STEPS = [1, 4, -1, -4];

const patch = /* @__PURE__ */ new Bicubic();
const outline = /* @__PURE__ */ new Outline();
const trial = new Float64Array(bicubicSchema.size);
const p = vec3();
const v = vec3();

/** The half-edge that leaves a corner of the quad whose first face has this diagonal. */
function sideOf({ twins }: Net, diagonal: number, corner: number): number {
  const h = corner === 0 || corner === 3 ? diagonal : twins[diagonal];
  return corner % 2 === 0 ? previous(h) : next(h);
}

/** Loads a quad's boundary points, in the model's lengths and from its first corner. */
function loadBoundary(out: Bicubic, net: Net, patches: BicubicPatches, diagonal: number): void {
  const origin = net.corners[previous(diagonal)];
  for (let corner = 0; corner < 4; corner++) {
    const h = sideOf(net, diagonal, corner);
    if (corner !== 2) loadCurves(outline, net, patches, faceOf(h), 1);
    store(out.points, 3 * CORNERS[corner], between(p, net.positions, origin, net.corners[h]));
    store(out.points, 3 * (CORNERS[corner] + STEPS[corner]), add(p, p, outline.legs[2 * (h % 3)]));
    between(p, net.positions, origin, net.corners[next(h)]);
    store(out.points, 3 * (CORNERS[corner] + 2 * STEPS[corner]), sub(p, p, outline.legs[2 * (h % 3) + 1]));
  }
}

/** Writes the half of a patch that lies over a face. The second face sees the grid turned by half a turn. */
function writeHalf({ points }: Bicubic, side: number, isSecond: boolean, record: Float64Array): void {
  const first = isSecond ? 45 : 0;
  const step = isSecond ? -3 : 3;
  for (let n = 0; n < 16; n++) {
    const s = (n % 4) / 3;
    const t = (n >> 2) / 3;
    for (let k = 0, at = first; k < 3; k++, at++) {
      const flat = s * (points[at + 3 * step] - points[at]) + t * (points[at + 12 * step] - points[at]);
      record[ROWS + 3 * n + k] = (points[at + n * step] - points[at] - flat) / record[SIZE];
    }
  }
  record[DIAGONAL] = side;
}

/** Keeps the twist points of a quad's patch unless it folds. */
function keepIfSound(net: Net, patches: BicubicPatches, first: number, quad: Bicubic): boolean {
  for (let face = first; face < first + 2; face++) {
    writeHeader(net, face, trial);
    writeHalf(quad, patches.diagonals[face] % 3, face > first, trial);
    if (folds(bicubicKernel, trial)) return false;
  }
  for (let k = 0; k < 4; k++) store(patches.faceTwists, 6 * first + 3 * k, load(v, quad.points, 3 * TWISTS[k]));
  return true;
}

/** Sets the twist points of the quad that starts at a face. Returns false if it has to stay two triangles. */
function fitQuad(net: Net, patches: BicubicPatches, first: number, { centreSample: sampler }: BicubicRules): boolean {
  const diagonal = patches.diagonals[first];
  if (patches.demotions[first] > 0 || patches.demotions[first + 1] > 0) return false;
  loadBoundary(patch, net, patches, diagonal);
  patch.blendTwists();
  for (let corner = 0; corner < 4; corner++) {
    const sector = net.sectorOf[sideOf(net, diagonal, corner)];
    load(patch.normals[corner], net.sectorNormals, 3 * sector);
    loadForm(patch.forms[corner], patches.curvature.sectorForms, 6 * sector);
  }
  if (isCurved(net, patches.curvature, first) || isCurved(net, patches.curvature, first + 1)) patch.matchCorners();
  if (!keepIfSound(net, patches, first, patch)) return false;

  if (!sampler) return true;
  load(p, net.positions, 3 * net.corners[previous(diagonal)]);
  const [x, y, z] = add(v, patch.atCentre(v, 0, 0), p);
  const origin = p.slice();
  const sample = checkPoint(sampler([x, y, z]), () => `centreSample at ${showPlace([x, y, z])}`);
  patch.matchCentre(sub(sample.position, sample.position, origin), sample.normal, sample.curvature);
  keepIfSound(net, patches, first, patch);
  return true;
}

/** The first face of a face's quad. */
const firstOf = (net: Net, { diagonals }: BicubicPatches, face: number): number =>
  Math.min(face, faceOf(net.twins[diagonals[face]]));

function expand(net: Net, patches: BicubicPatches, face: number, record: Float64Array): void {
  const first = firstOf(net, patches, face);
  loadBoundary(patch, net, patches, patches.diagonals[first]);
  for (let k = 0; k < 4; k++) store(patch.points, 3 * TWISTS[k], load(v, patches.faceTwists, 6 * first + 3 * k));
  writeHalf(patch, patches.diagonals[face] % 3, face > first, record);
}

export const bicubic: Scheme<BicubicRules, BicubicPatches> = {
  name: 'bicubic',
  options: ['curvatures', 'curvatureFit', 'solver', 'centreSample'],
  kinds: [...cubicKinds, { name: 'bicubic', kernel: bicubicKernel, expand }],

  classify(topology, options) {
    const { centreSample } = options as HermiteOptions;
    if (centreSample !== undefined && typeof centreSample !== 'function') {
      throw badOption('centreSample', 'a function', centreSample);
    }
    return { centreSample, ...checkCurvature(topology, options), diagonals: findDiagonals(topology) };
  },

  allocate: (topology, rules) => ({
    diagonals: rules.diagonals,
    faceTwists: new Float64Array(6 * topology.faceCount),
    ...createCubicPatches(topology, rules),
  }),

  *pose(net, patches, changed, rules) {
    const faces: number[] = [];
    for (const face of yield* stage(0, 0.7, poseCubics(net, patches, changed))) {
      if (patches.diagonals[face] < 0) faces.push(face);
      else if (faces.at(-1) !== face) {
        const first = firstOf(net, patches, face);
        faces.push(first, first + 1);
        const isQuad = fitQuad(net, patches, first, rules);
        for (const half of [first, first + 1]) {
          patches.faceKinds[half] = isQuad ? BICUBIC : patches.demotions[half] > 0 ? DEMOTED : CUBIC;
        }
      }
    }
    return Int32Array.from(faces);
  },
};
