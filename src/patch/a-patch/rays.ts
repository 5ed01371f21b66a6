// The A-patch kernel works in passes over a block of samples: one sample is a long chain of divisions, and a processor
// overlaps such chains only if the loop's body is short.

export const BLOCK = 64;
const column = (): Float64Array => new Float64Array(BLOCK);

/** What the passes know of each sample. Each reads what those before it have written. */
export class Rays {
  /** 0 above the face and 1 below it; the edge whose third holds the ray; and whether it is in the edge tetrahedron. */
  readonly sides = new Int32Array(BLOCK);
  readonly edges = new Int32Array(BLOCK);
  readonly inWedge = new Int32Array(BLOCK);
  /** The share of the apex's height, first at the aim and then at the root. */
  readonly ts = column();
  /** The ray's base and direction in (u, v). Until `locate`, the first two are the aim's. */
  readonly us = column();
  readonly vs = column();
  readonly dus = column();
  readonly dvs = column();
  /** The same in the third, where a and b belong to the edge's ends, and 1 − a − b to the centroid. */
  readonly as = column();
  readonly bs = column();
  readonly das = column();
  readonly dbs = column();
  /** 0 for a ray to the apex, and 1 for one to the edge tetrahedron's corner in the edge's plane. */
  readonly reaches = column();
  /** The first and the last coefficient of the quadratic that gives the aim. */
  readonly bases = column();
  readonly bends = column();
  /** The shooting cubic, f0 + f1 t + f2 t² + f3 t³. */
  readonly f0s = column();
  readonly f1s = column();
  readonly f2s = column();
  readonly f3s = column();
  /** At the root: the partial derivatives by u, v and t of all but the face's shared polynomials. */
  readonly byUs = column();
  readonly byVs = column();
  readonly byTs = column();
  /** The slope of that quadratic, and the direction in which it is taken. */
  readonly rises = column();
  readonly leanUs = column();
  readonly leanVs = column();
  /** The partial derivatives of the rational term by a, b and rho, over (1 − t)². */
  readonly extraAs = column();
  readonly extraBs = column();
  readonly extraRs = column();
  /** Per side and edge: a and b of the edge tetrahedron's corner in the plane, and the inverse of its third coordinate. */
  readonly tips = new Float64Array(18);
}
