// A quartic triangle or its cap, from the patch's base. See src/patch/spline/triangle.ts.

const PATCH_MIDDLE = 1.0 / 3.0;

fn childOf(st: vec2f) -> Place {
  let w = 2.0 * vec3f(1.0 - st.x - st.y, st);
  let isCorner = w >= vec3f(1.0);
  return Place(
    select(select(select(3u, 2u, isCorner.z), 1u, isCorner.y), 0u, isCorner.x),
    select(select(select(1.0 - w.xy, w.xy, isCorner.z), w.zx, isCorner.y), w.yz, isCorner.x),
  );
}

fn jetAt(at: u32, st: vec2f) -> SplineJet {
  let weights = vec3f(abs(1.0 - st.x - st.y), st);
  // The cubic Bernstein polynomials: at the corners, beside them forwards and backwards, and in the middle.
  let squares = weights * weights;
  let cubes = squares * weights;
  let forth = 3.0 * squares * weights.yzx;
  let back = 3.0 * squares * weights.zxy;
  let middle = 6.0 * weights.x * weights.y * weights.z;
  let b310 = vector(at + B310);
  let b301 = vector(at + B301);
  let b220 = vector(at + B220);
  let b211 = vector(at + B211);
  let b202 = vector(at + B202);
  let b130 = vector(at + B130);
  let b121 = vector(at + B121);
  let b112 = vector(at + B112);
  let b103 = vector(at + B103);
  let b031 = vector(at + B031);
  let b022 = vector(at + B022);
  let b013 = vector(at + B013);
  // A quarter of the derivative by each weight.
  let byW = mat3x3f(vector(at + B400), b130, b103) * cubes + mat3x3f(b310, b121, b202) * forth
    + mat3x3f(b301, b220, b112) * back + middle * b211;
  let byS = mat3x3f(b310, vector(at + B040), b013) * cubes + mat3x3f(b220, b031, b112) * forth
    + mat3x3f(b211, b130, b022) * back + middle * b121;
  let byT = mat3x3f(b301, b031, vector(at + B004)) * cubes + mat3x3f(b211, b022, b103) * forth
    + mat3x3f(b202, b121, b013) * back + middle * b112;
  let jet = SplineJet(mat3x3f(byW, byS, byT) * weights, 4.0 * (byS - byW), 4.0 * (byT - byW));
  if (scalar(at + IS_CAP) == 0.0) {
    return jet;
  }
  // Each shift's weight is the bubble 12 w s t times a blend: w t / (s + t), s w / (w + t) and t w / (w + s).
  let w = weights.x;
  let over = 1.0 / (weights.yzx + weights.zxy + BLEND_FLOOR);
  let blends = w * st.yxy * over;
  let bubble = 2.0 * middle;
  let bubbleSlopes = 12.0 * st.yx * (w - st);
  return shifted(jet, at, mat3x3f(
    bubble * blends,
    bubbleSlopes.x * blends + bubble * over * vec3f(-st.y - blends.x, w - st.x + blends.y, -st.y),
    bubbleSlopes.y * blends + bubble * over * vec3f(w - st.y - blends.x, -st.x, w - st.y + blends.z),
  ));
}
