import { dot, scale, store, vec3, type Vec3 } from '../../math/vec3.js';
import { cornerAt, endNormal, endTangent, fixedDerivative, isSmoothEdge } from '../../mesh/frames.js';
import type { Net } from '../../mesh/net.js';
import { sideOffset, sideSchema } from '../../patch/bridge/schema.js';
import { finishBridge, writeCubicSide, type BridgeStyle } from '../bridge/record.js';
import { applyTuning, TUNING_STRIDE } from '../bridge/tuning.js';
import { stretchOf } from '../fair/state.js';
import { chordOf, SIZE } from '../../patch/header.js';
import { EdgeFunction } from './edge.js';
import { editOf, FULLNESS, type APatches } from './patches.js';

const { V0, V2, C_START, C_END, G_START, G_END, LIFT, TWIST, TWIST_MID, KAPPA, NU } = sideSchema.offsets;

/** How far a fullness of 1 pushes a bridge's centre, in longest edges: about what it does to an A-patch. */
const BULGE_UNIT = 0.02;

/** A smooth edge's derivative is shortened by its cosine with the chord, but to no less than this, or the curve would kink. */
const LEAST_DAMPING = 0.4;
/** A crease keeps an arc's full speed until that cosine is this far below 1, so that round rims stay round. */
const CREASE_SLACK = 0.3;

/** The speeds that are the fairest on most faces. */
const STYLE: BridgeStyle = { arrival: 0.7, inward: 0.3 };

const edgeFunction = new EdgeFunction();
const chord = vec3();
const [d0, d1, n0, n1] = [vec3(), vec3(), vec3(), vec3()];

function writeImplicitSide(record: Float64Array, k: number, edge: EdgeFunction): void {
  const at = sideOffset(k);
  record.fill(0, at, at + C_START);
  store(record, at + V0, edge.up);
  store(record, at + V2, edge.across);
  record[at + C_START] = edge.c0;
  record[at + C_END] = edge.c1;
  record[at + G_START] = edge.g0;
  record[at + G_END] = edge.g1;
  record[at + LIFT] = edge.gMid - (edge.g0 + edge.g1) / 2;
  record[at + TWIST] = edge.twist;
  record[at + TWIST_MID] = edge.twistMid;
  record[at + KAPPA] = edge.kappa;
  record[at + NU] = edge.nu;
}

/** A cubic edge's end derivative: a circular arc's, shortened where so steep a tangent would throw a loop. */
function endDerivative(out: Vec3, net: Net, { edits }: APatches, h: number, end: number, unit: number): Vec3 {
  const flatness = Math.sqrt(stretchOf(edits, net.sectorOf[cornerAt(h, end)]));
  if (net.fixedEdges?.[net.edgeOf[h]]) return scale(out, fixedDerivative(out, net, h, end), flatness / unit);
  const size = Math.sqrt(dot(chord, chord));
  const cosine = size > 0 ? dot(endTangent(out, net, h, end), chord) / size : 1;
  const damping = isSmoothEdge(net, net.edgeOf[h])
    ? Math.max(LEAST_DAMPING, cosine)
    : Math.min(1, CREASE_SLACK + cosine);
  return scale(out, out, (size * damping * flatness * 2) / (1 + Math.max(0, cosine)));
}

/** A bridge takes an implicit edge's curve and normals as they are, and so meets an A-patch there smoothly. */
export function writeBridge(net: Net, patches: APatches, face: number, record: Float64Array, cubicSides: number): void {
  for (let k = 0; k < 3; k++) {
    const h = 3 * face + k;
    if (!(cubicSides & (1 << k))) {
      writeImplicitSide(record, k, edgeFunction.load(net, patches.edgeWeights, h, record[SIZE]));
      continue;
    }
    chordOf(chord, record, k);
    endDerivative(d0, net, patches, h, 0, record[SIZE]);
    endDerivative(d1, net, patches, h, 1, record[SIZE]);
    writeCubicSide(record, k, d0, d1, endNormal(n0, net, h, 0), endNormal(n1, net, h, 1));
  }
  finishBridge(record, STYLE, BULGE_UNIT * editOf(patches, face, FULLNESS));
  applyTuning(record, patches.bridgeTunings, TUNING_STRIDE * face);
}
