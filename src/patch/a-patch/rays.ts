// The A-patch kernel works in passes over a block of samples: one sample is a long chain of divisions, and a processor
// overlaps such chains only if the loop's body is short. These columns are what the passes know of each sample.
// Each reads what those before it have written, and nothing is kept from one call of `evaluate` to the next.

export const BLOCK = 64;
const column = (): Float64Array => new Float64Array(BLOCK);

/** 0 above the face and 1 below it; the edge whose third holds the ray; and whether it is in the edge tetrahedron. */
export const sides = /* @__PURE__ */ new Int32Array(BLOCK);
export const edges = /* @__PURE__ */ new Int32Array(BLOCK);
export const inWedge = /* @__PURE__ */ new Int32Array(BLOCK);
/** The share of the apex's height, first at the aim and then at the root. */
export const ts = /* @__PURE__ */ column();
/** The ray's base and direction in (u, v). Until `locate`, the first two are the aim's. */
export const us = /* @__PURE__ */ column();
export const vs = /* @__PURE__ */ column();
export const dus = /* @__PURE__ */ column();
export const dvs = /* @__PURE__ */ column();
/** The same in the third, where a and b belong to the edge's ends, and 1 − a − b to the centroid. */
export const as = /* @__PURE__ */ column();
export const bs = /* @__PURE__ */ column();
export const das = /* @__PURE__ */ column();
export const dbs = /* @__PURE__ */ column();
/** 0 for a ray to the apex, and 1 for one to the edge tetrahedron's corner in the edge's plane. */
export const reaches = /* @__PURE__ */ column();
/** The first and the last coefficient of the quadratic that gives the aim. */
export const bases = /* @__PURE__ */ column();
export const bends = /* @__PURE__ */ column();
/** The shooting cubic, f0 + f1 t + f2 t² + f3 t³. */
export const f0s = /* @__PURE__ */ column();
export const f1s = /* @__PURE__ */ column();
export const f2s = /* @__PURE__ */ column();
export const f3s = /* @__PURE__ */ column();
/** At the root: the partial derivatives by u, v and t of all but the face's shared polynomials. */
export const byUs = /* @__PURE__ */ column();
export const byVs = /* @__PURE__ */ column();
export const byTs = /* @__PURE__ */ column();
/** The slope of that quadratic, and the direction in which it is taken. */
export const rises = /* @__PURE__ */ column();
export const leanUs = /* @__PURE__ */ column();
export const leanVs = /* @__PURE__ */ column();
/** The partial derivatives of the rational term by a, b and rho, over (1 − t)². */
export const extraAs = /* @__PURE__ */ column();
export const extraBs = /* @__PURE__ */ column();
export const extraRs = /* @__PURE__ */ column();
/** Per side and edge: a and b of the edge tetrahedron's corner in the plane, and the inverse of its third coordinate. */
export const tips = /* @__PURE__ */ new Float64Array(18);
