// Hagen and Pottmann, "Curvature Continuous Triangular Interpolants". It starts as a G¹ scheme does, with a cubic on
// each edge. Its ribbons then bend those into quintics that have the curvature of their ends.
import { applyForm, form, loadForm } from '../../math/form.js';
import { between, length, vec3 } from '../../math/vec3.js';
import { next } from '../../mesh/edges.js';
import { cornerAt, isSmoothEdge } from '../../mesh/frames.js';
import type { Net } from '../../mesh/net.js';
import { sectorsAt } from '../../mesh/regions.js';
import { SIZE, writeHeader } from '../../patch/header.js';
import { sideVertexKernel } from '../../patch/side-vertex.js';
import { forEach, stage } from '../../steps.js';
import { checkCurvature, createCurvature, poseCurvature } from '../hermite/curvature.js';
import type { Curvature, CurvatureRules } from '../hermite/curvature.js';
import { arcCurve } from '../hermite/curves.js';
import { folds } from '../hermite/folds.js';
import { Outline } from '../hermite/outline.js';
import { isFilled, smoothScheme, type SmoothPatches } from '../hermite/smooth.js';
import type { Scheme } from '../scheme.js';
import { writeFan } from './fan.js';
import { Ribbon } from './ribbon.js';

interface CurvedPatches extends SmoothPatches<undefined> {
  forms: Curvature;
  /** Per sector, the share of its form that is used. */
  formShares: Float64Array;
}

const BRIDGED = 1;
/** In radians. A form that would turn the normal by more along an edge is scaled down, or it would throw a spike. */
const MAX_TURN = 2;

const trialOutline = /* @__PURE__ */ new Outline();
const ribbons = /* @__PURE__ */ Array.from({ length: 3 }, () => new Ribbon());
const trial = /* @__PURE__ */ (() => new Float64Array(sideVertexKernel.schema.size))();
const sectorForm = form();
const spoke = vec3();

function limitForm(net: Net, { forms, formShares }: CurvedPatches, sector: number): void {
  const { starts, items } = net.sectorCorners;
  loadForm(sectorForm, forms.sectorForms, 6 * sector);
  let turn = MAX_TURN;
  for (let i = starts[sector]; i < starts[sector + 1]; i++) {
    between(spoke, net.positions, net.corners[items[i]], net.corners[next(items[i])]);
    turn = Math.max(turn, length(applyForm(spoke, sectorForm, spoke)));
  }
  formShares[sector] = MAX_TURN / turn;
}

function writeFans(
  outline: Outline,
  record: Float64Array,
  net: Net,
  patches: CurvedPatches,
  face: number,
  meetsBridges: boolean,
): void {
  for (let side = 0, h = 3 * face; side < 3; side++, h++) {
    const ribbon = ribbons[side];
    ribbon.isPlain = !isSmoothEdge(net, net.edgeOf[h]) || (meetsBridges && !isFilled(patches, net.twins[h]));
    for (let end = 0; end < 2; end++) {
      const sector = net.sectorOf[cornerAt(h, end)];
      loadForm(ribbon.forms[end], patches.forms.sectorForms, 6 * sector, record[SIZE] * patches.formShares[sector]);
    }
    ribbon.load(outline, record, side);
  }
  for (let side = 0; side < 3; side++) writeFan(record, ribbons, side, outline.normals[2 * ((side + 2) % 3)]);
}

/** The trial takes no notice of bridges, so that no verdict hangs on another. */
function bridgeIfFolded(net: Net, patches: CurvedPatches, face: number): void {
  if (patches.faceKinds[face] === BRIDGED) return;
  writeHeader(net, face, trial);
  trialOutline.loadLegs(net, face, patches.edgeLegs, trial).loadNormals(net, face);
  writeFans(trialOutline, trial, net, patches, face, false);
  if (folds(sideVertexKernel, trial)) patches.faceKinds[face] = BRIDGED;
}

const NAME = 'hagen-pottmann';
const smooth = /* @__PURE__ */ smoothScheme<undefined>(NAME, {
  kernel: sideVertexKernel,
  options: [],
  shapeOf: () => undefined,
  curve: arcCurve,
  write: (outline, record, _, net, patches, face) =>
    writeFans(outline, record, net, patches as CurvedPatches, face, true),
});

export const hagenPottmann: Scheme<CurvatureRules, CurvedPatches> = {
  name: NAME,
  options: ['curvatures', 'curvatureFit'],
  kinds: /* @__PURE__ */ (() => smooth.kinds)(),
  // These patches follow their forms exactly, and a local fit would bend a machined part's long straight edges.
  classify: (topology, options) =>
    checkCurvature(topology, {
      ...options,
      ...(options.curvatures === undefined && options.curvatureFit === undefined && { curvatureFit: 'network' }),
    }),

  allocate: (topology, rules) => ({
    ...smooth.allocate(topology, { shape: undefined }),
    forms: createCurvature(topology, rules),
    formShares: new Float64Array(topology.sectorCount),
  }),

  *pose(net, patches, changed, _, state) {
    const vertices = yield* stage(0, 0.1, poseCurvature(net, patches.forms, changed));
    yield* forEach(0.1, 0.15, sectorsAt(net, vertices), limitForm, net, patches);
    // This reaches one ring farther, as far as a new bridge changes its neighbours.
    const faces = yield* stage(0.15, 0.3, smooth.pose(net, patches, vertices, { shape: undefined }, state));
    yield* forEach(0.3, 1, faces, bridgeIfFolded, net, patches);
    return faces;
  },
};
