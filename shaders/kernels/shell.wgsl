// A layer of a prism by Newton's method, as in src/generate/shell/field/column.ts: (4.6) and (4.8) of Bajaj and Xu, "Smooth Shell
// Construction with Mixed Prism Fat Surfaces". Sides are written out one by one, since indexing them is slow.

const NEWTON_STEPS = 6;

struct Patch {
  c0: Corner,
  c1: Corner,
  c2: Corner,
  s0: Side,
  s1: Side,
  s2: Side,
#if ${quad}
  c3: Corner,
  s3: Side,
#endif
  heights: vec2f,
  layer: f32,
  inward: bool,
  interior: u32,
}

fn loadPatch(at: u32) -> Patch {
  return Patch(
    loadCorner(at, 0u), loadCorner(at, 1u), loadCorner(at, 2u), loadSide(at, 0u), loadSide(at, 1u), loadSide(at, 2u),
#if ${quad}
    loadCorner(at, 3u), loadSide(at, 3u),
#endif
    pair(at + LOWEST), scalar(at + LAYER), scalar(at + INWARD) > 0.0, at + INTERIOR,
  );
}

fn reachOf(side: Side, start: Corner, end: Corner, farStart: Corner, farEnd: Corner, t: vec2f, r: vec2f) -> Reach {
  let first = farStart.position - start.position;
  let last = farEnd.position - end.position;
#if ${quad}
  let far = Line();
#else
  let far = farEnd.gradient;
#endif
  let edge = end.position - start.position;
  let arm = t.y * start.position[1] + t.x * end.position[1];
  return Reach(trace(side, start, end, t), edge, arm, t.y * first + t.x * last, last - first, far, r);
}

fn evaluate(p: Patch, faceWeights: vec3f) -> Sample {
  // The inner wall of a solid runs the other way round its prism.
  let w = select(faceWeights, faceWeights.xzy, p.inward);
#if ${quad}
  // The face is the half of the quad in which u ≥ v.
  let u = vec2f(w.y + w.z, w.x);
  let v = vec2f(w.z, w.x + w.y);
  let products = vec2f(u.x * u.y, v.x * v.y);
  let total = dot(products, products);
  let weights = products * products / total;
  let r0 = reachOf(p.s0, p.c0, p.c1, p.c3, p.c2, u, v);
  let r1 = reachOf(p.s1, p.c1, p.c2, p.c0, p.c3, v, u.yx);
  let r2 = reachOf(p.s2, p.c2, p.c3, p.c1, p.c0, u.yx, v.yx);
  let r3 = reachOf(p.s3, p.c3, p.c0, p.c2, p.c1, v.yx, u);
  let e2 = expand(r2, weights.x);
  let e3 = expand(r3, weights.y);
#else
  let products = w * w.yzx;
  let total = dot(products, products);
  let weights = products * products / total;
  let spans = w + w.yzx;
  let t = w.yzx / spans;
  let tRest = w / spans;
  let r0 = reachOf(p.s0, p.c0, p.c1, p.c2, p.c2, vec2f(t.x, tRest.x), vec2f(w.z, spans.x));
  let r1 = reachOf(p.s1, p.c1, p.c2, p.c0, p.c0, vec2f(t.y, tRest.y), vec2f(w.x, spans.y));
  let r2 = reachOf(p.s2, p.c2, p.c0, p.c1, p.c1, vec2f(t.z, tRest.z), vec2f(w.y, spans.z));
  let e2 = expand(r2, weights.z);
#endif
  let e0 = expand(r0, weights.x);
  let e1 = expand(r1, weights.y);
  var quadratic = vec3f(0.0, 1.0, 0.0) + e0.quadratic + e1.quadratic + e2.quadratic;
  var correction = Correction();
#if ${quad}
  quadratic += e3.quadratic;
#if ${splines}
  correction = quadCorrection(p.interior, u.x, v.x);
#endif
#elif ${splines}
  correction = triangleCorrection(p.interior, w.y, w.z);
#endif
  quadratic += vec3f(correction[0], 0.0);

  var h = p.layer;
  var rise = 1.0;
  var step = 1.0;
  // The error left is about the square of the last step. One more pass finds the rise at the root.
  for (var i = 0; i <= NEWTON_STEPS; i++) {
    var f = vec2f(quadratic.x + h * (quadratic.y + h * quadratic.z), quadratic.y + 2.0 * h * quadratic.z);
    f += climb(e0, h) + climb(e1, h) + climb(e2, h);
#if ${quad}
    f += climb(e3, h);
#endif
    rise = f.y;
    if (i == NEWTON_STEPS || abs(step) < 1e-4) {
      break;
    }
    step = (f.x - p.layer) / max(rise, LEAST_RISE);
    h = clamp(h - step, p.heights.x, p.heights.y);
  }

  let d0 = differentiate(r0, h);
  let d1 = differentiate(r1, h);
  let d2 = differentiate(r2, h);
  var slopes = vec2f(1.0, h) * mat2x2f(correction[1], correction[2]);
#if ${quad}
  let d3 = differentiate(r3, h);
  // Opposite sides make one cubic between them.
  let shift = 2.0 * (d0.x + d2.x - d1.x - d3.x) * products / total * vec2f(weights.y * (u.y - u.x), weights.x * (v.x - v.y));
  slopes += shift + weights.x * (d0.yz - d2.yz) + weights.y * vec2f(d3.z - d1.z, d1.y - d3.y);
  let byA = atHeight(v.y * r0.edge - v.x * r2.edge, h);
  let byB = atHeight(r0.chord, h);
  let column = p.c0.position + u.x * r0.edge + v.x * r0.chord;
#else
  // Derivatives by each of the three weights, as if they were free.
  let values = vec3f(d0.x, d1.x, d2.x);
  let shift = 2.0 * products * (values - dot(weights, values)) / total;
  let byT = weights * vec3f(d0.y, d1.y, d2.y) / spans;
  let byStart = shift * w.yzx - byT * t;
  let byEnd = shift * w + byT * tRest;
  let byWeights = byStart + byEnd.zxy + (weights * vec3f(d0.z, d1.z, d2.z)).yzx;
  slopes += byWeights.yz - byWeights.x;
  let byA = atHeight(r0.edge, h);
  let byB = -atHeight(r2.edge, h);
  let column = p.c0.position + w.y * r0.edge - w.z * r2.edge;
#endif
  let normal = cross(slopes.x * byB - slopes.y * byA, column[1]) + rise * cross(byA, byB);
  return Sample(atHeight(column, h), select(normal, -normal, p.inward));
}
