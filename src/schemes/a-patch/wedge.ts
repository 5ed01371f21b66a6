// An edge tetrahedron of Xu, Huang and Bajaj, halved at the edge's plane. With A, B, T, y the barycentric coordinates of
// the edge's ends, the apex and the corner in that plane, its field (their 4.3) is the face's cubic plus
//
//   y² (γa A + γb B + γt T + γy y) + y² T (βa A + βb B) / (T + y),
//
// which vanishes to first order against the face tetrahedron, and meets the edge function to first order at T = 0.
import { aPatchSchema, wedgeOffset, wedgeSchema } from '../../patch/a-patch/schema.js';
import type { FaceField } from './face.js';

const { FREE_WEIGHT } = aPatchSchema.offsets;
const { GAMMA_A, GAMMA_B, GAMMA_T, GAMMA_Y, BETA_A, BETA_B } = wedgeSchema.offsets;

/** Writes the wedge at side k, for one of the face's two heights, to a record that has its free weight. */
export function writeWedge(face: FaceField, k: number, slot: number, record: Float64Array): void {
  const side = face.sides[k];
  const { c0, c1, gMid, kappa, cosine, sine, altitude, leanFar, next } = side;
  // Bernstein coefficients on the side's third of the face tetrahedron, whose corners are a, b, centroid r and apex t.
  // prettier-ignore
  const h = face.heights[slot], step = (1 / 3) * h, free = step * h * record[FREE_WEIGHT],
    aar = side.a1, bbr = next.a1, abr = side.midCentre, arr = side.a2, brr = next.a2, rrr = face.value,
    aat = aar + step * side.gCorner, bbt = bbr + step * next.gCorner, abt = abr + step * side.gEdge,
    art = arr + step * side.gCentre, brt = brr + step * next.gCentre, rrt = rrr + step * face.rise,
    att = 2 * art - arr + free, btt = 2 * brt - brr + free, rtt = 2 * rrt - rrr + free, ttt = 3 * (rrt + free) - 2 * rrr;

  // De Casteljau steps along e = (ea, eb, er, 1), the vector from the side's middle to the corner in its plane.
  // prettier-ignore
  const ea = h * (side.leanStart - leanFar), eb = h * (side.leanEnd - leanFar), er = -1 - ea - eb,
    aae = eb * c0 + er * aar + aat, abe = ea * c0 + eb * c1 + er * abr + abt, bbe = ea * c1 + er * bbr + bbt,
    are = ea * aar + eb * abr + er * arr + art, bre = ea * abr + eb * bbr + er * brr + brt, rre = ea * arr + eb * brr + er * rrr + rrt,
    ate = ea * aat + eb * abt + er * art + att, bte = ea * abt + eb * bbt + er * brt + btt, rte = ea * art + eb * brt + er * rrt + rtt,
    aee = ea * aae + eb * abe + er * are + ate, bee = ea * abe + eb * bbe + er * bre + bte,
    tee = ea * (ate + att) + eb * (bte + btt) + er * (rte + rtt) + ttt,
    eee = ea * aee + eb * bee + er * (ea * are + eb * bre + er * rre + rte) + tee;

  // The length of e, and the way from the side's middle to the apex in x, ζ and μ. `far` is the far corner's share there.
  // prettier-ignore
  const zeta = h / cosine, far = 1 / 3 + h * side.previous.shift, along = far * side.foot + h * next.shift - 1 / 6,
    up = far * altitude * sine + h * cosine, across = far * altitude * cosine - h * sine,
    bend = 2 * kappa * up + side.nu * across, at = wedgeOffset(slot, k);
  const betaA = (record[at + BETA_A] = zeta * (bend + 2 * (gMid - side.g0) * along) - 6 * ate + 3 * (aae + abe));
  const betaB = (record[at + BETA_B] = zeta * (bend + 2 * (side.g1 - gMid) * along) - 6 * bte + 3 * (abe + bbe));
  const square = kappa * zeta * zeta;
  record[at + GAMMA_A] = square - 3 * aee;
  record[at + GAMMA_B] = square - 3 * bee;
  record[at + GAMMA_T] = square + 0.5 * (betaA + betaB) - 3 * tee;
  record[at + GAMMA_Y] = square - 1.5 * (aee + bee) - eee;
}
