// From a face's data and hull to its record. The construction is that of Xu, Huang and Bajaj, "C1 Modeling with
// A-Patches from Rational Trivariate Functions", section 4, with each edge tetrahedron halved at the edge's plane.
import { addScaled, dot, scale, store, vec3 } from '../../math/vec3.js';
import { meanOf, NEXT, PREVIOUS, type FaceField } from './face.js';
import { AXIS, CUBIC, DELTAS, EDGE_KAPPAS, FREE_WEIGHT, HEIGHTS, LEANS, QUADRATIC, WEDGES } from './layout.js';

const toApex = vec3();

/**
 * The rational edge patch (4.3), as what it adds to the face's cubic. With A, B, T, y the barycentric coordinates of
 * the edge's ends, the apex and the corner in the edge's plane, that is
 *
 *   y² (γa A + γb B + γt T + γy y) + y² T (βa A + βb B) / (T + y),
 *
 * which vanishes to first order against the face tetrahedron, and meets the edge function to first order at T = 0.
 */
function writeWedge(face: FaceField, k: number, h: number, kappa: number, record: Float64Array, at: number): void {
  const { a1, a2, gCorner, gCentre, corners } = face;
  const edge = face.edges[k];
  const j = NEXT[k];
  // Bernstein coefficients on the edge's third of the face tetrahedron, whose corners are a, b, centroid r and apex t.
  const aar = a1[k];
  const bbr = a1[j];
  const abr = face.midCentre[k];
  const arr = a2[k];
  const brr = a2[j];
  const rrr = meanOf(a2);
  const step = h / 3;
  const bulge = (h * h * kappa) / 3;
  const aat = aar + step * gCorner[k];
  const bbt = bbr + step * gCorner[j];
  const abt = abr + step * face.gEdge[k];
  const art = arr + step * gCentre[k];
  const brt = brr + step * gCentre[j];
  const rrt = rrr + step * meanOf(gCentre);
  const att = 2 * art - arr + bulge;
  const btt = 2 * brt - brr + bulge;
  const rtt = 2 * rrt - rrr + bulge;
  const ttt = 3 * (rrt + bulge) - 2 * rrr;

  // De Casteljau steps along η = (ea, eb, er, 1), from the edge's middle to the corner in its plane.
  const lean = face.leans[k];
  const ea = h * (lean[k] - lean[PREVIOUS[k]]);
  const eb = h * (lean[j] - lean[PREVIOUS[k]]);
  const er = -1 - ea - eb;
  const aa = eb * edge.c0 + er * aar + aat;
  const ab = ea * edge.c0 + eb * edge.c1 + er * abr + abt;
  const bb = ea * edge.c1 + er * bbr + bbt;
  const ar = ea * aar + eb * abr + er * arr + art;
  const br = ea * abr + eb * bbr + er * brr + brt;
  const rr = ea * arr + eb * brr + er * rrr + rrt;
  const ta = ea * aat + eb * abt + er * art + att;
  const tb = ea * abt + eb * bbt + er * brt + btt;
  const tr = ea * art + eb * brt + er * rrt + rtt;
  const tt = ea * att + eb * btt + er * rtt + ttt;
  const a = ea * aa + eb * ab + er * ar + ta;
  const b = ea * ab + eb * bb + er * br + tb;
  const r = ea * ar + eb * br + er * rr + tr;
  const t = ea * ta + eb * tb + er * tr + tt;

  // The edge function's second derivatives: along η twice, and along η and from the edge's middle to the apex.
  scale(toApex, corners[PREVIOUS[k]], 1 / 3);
  addScaled(toApex, addScaled(toApex, toApex, corners[k], -1 / 6), corners[j], -1 / 6);
  addScaled(toApex, toApex, face.axis, h);
  const zeta = h * face.rises[k];
  const pure = edge.kappa * zeta * zeta;
  const mixed =
    zeta *
    (((edge.g1 - edge.g0) * dot(toApex, edge.along)) / edge.length +
      2 * edge.kappa * dot(toApex, edge.up) +
      edge.nu * dot(toApex, edge.across));

  const betaA = mixed - 6 * (ta - (aa + ab) / 2);
  const betaB = mixed - 6 * (tb - (ab + bb) / 2);
  const gamma = pure - 1.5 * (a + b);
  record[at] = pure - 3 * a;
  record[at + 1] = pure - 3 * b;
  record[at + 2] = (betaA + betaB) / 2 + gamma - 3 * (t - (a + b) / 2);
  record[at + 3] = gamma - (ea * a + eb * b + er * r + t);
  record[at + 4] = betaA;
  record[at + 5] = betaB;
}

function writePolynomials({ edges, midFar, gCorner, gEdge }: FaceField, record: Float64Array): void {
  // b_ij is next to corner i on the way to corner j.
  const b01 = edges[0].c0;
  const b10 = edges[0].c1;
  const b02 = edges[2].c1;
  const b20 = edges[2].c0;
  const centre = meanOf(midFar);
  record[CUBIC] = 3 * b01;
  record[CUBIC + 1] = 3 * b02;
  record[CUBIC + 2] = 3 * b10 - 6 * b01;
  record[CUBIC + 3] = 6 * (centre - b01 - b02);
  record[CUBIC + 4] = 3 * b20 - 6 * b02;
  record[CUBIC + 5] = 3 * (b01 - b10);
  record[CUBIC + 6] = 3 * (edges[1].c0 - b10 + b02) + 6 * (b01 - centre);
  record[CUBIC + 7] = 3 * (edges[1].c1 - b20 + b01) + 6 * (b02 - centre);
  record[CUBIC + 8] = 3 * (b02 - b20);
  for (let k = 0; k < 3; k++) record[DELTAS + k] = midFar[k] - centre;

  record[QUADRATIC] = gCorner[0];
  record[QUADRATIC + 1] = 2 * (gEdge[0] - gCorner[0]);
  record[QUADRATIC + 2] = 2 * (gEdge[2] - gCorner[0]);
  record[QUADRATIC + 3] = gCorner[0] - 2 * gEdge[0] + gCorner[1];
  record[QUADRATIC + 4] = 2 * (gCorner[0] - gEdge[0] + gEdge[1] - gEdge[2]);
  record[QUADRATIC + 5] = gCorner[0] - 2 * gEdge[2] + gCorner[2];
}

/** Writes the record of a face whose axis is set. `hull` holds its two apex heights and κ, from `at` on. */
export function writeCoefficients(face: FaceField, hull: Float64Array, at: number, record: Float64Array): void {
  const kappa = hull[at + 2];
  store(record, AXIS, face.axis);
  writePolynomials(face, record);
  record[FREE_WEIGHT] = kappa;
  record[HEIGHTS] = hull[at];
  record[HEIGHTS + 1] = hull[at + 1];
  for (let k = 0; k < 3; k++) {
    record[LEANS + 2 * k] = face.leans[k][1];
    record[LEANS + 2 * k + 1] = face.leans[k][2];
    record[EDGE_KAPPAS + k] = face.edges[k].kappa * face.rises[k] ** 2;
    writeWedge(face, k, hull[at], kappa, record, WEDGES + 6 * k);
    if (hull[at + 1] !== hull[at]) writeWedge(face, k, hull[at + 1], kappa, record, WEDGES + 18 + 6 * k);
    else for (let i = WEDGES + 6 * k; i < WEDGES + 6 * k + 6; i++) record[i + 18] = record[i];
  }
}
