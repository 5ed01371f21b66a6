// A quartic triangle or its cap, from the patch's base. See src/patch/spline/triangle.ts.

const PATCH_MIDDLE = 1.0 / 3.0;

struct Bezier {
  b400: vec3f,
  b310: vec3f, b301: vec3f,
  b220: vec3f, b211: vec3f, b202: vec3f,
  b130: vec3f, b121: vec3f, b112: vec3f, b103: vec3f,
  b040: vec3f, b031: vec3f, b022: vec3f, b013: vec3f, b004: vec3f,
}

fn childOf(st: vec2f) -> u32 {
  let isCorner = vec3f(1.0 - st.x - st.y, st) >= vec3f(0.5);
  return select(select(select(3u, 2u, isCorner.z), 1u, isCorner.y), 0u, isCorner.x);
}

fn inChild(child: u32, st: vec2f) -> vec2f {
  let w = 2.0 * vec3f(1.0 - st.x - st.y, st);
  return select(select(select(1.0 - w.xy, w.xy, child == 2u), w.zx, child == 1u), w.yz, child == 0u);
}

fn isWithin(st: vec2f, margin: f32) -> bool {
  return all(vec3f(1.0 - st.x - st.y, st) > vec3f(margin));
}

fn loadBezier(at: u32) -> Bezier {
  return Bezier(
    vector(at + B400),
    vector(at + B310), vector(at + B301),
    vector(at + B220), vector(at + B211), vector(at + B202),
    vector(at + B130), vector(at + B121), vector(at + B112), vector(at + B103),
    vector(at + B040), vector(at + B031), vector(at + B022), vector(at + B013), vector(at + B004),
  );
}

fn extentOf(p: Bezier) -> vec3f {
  return abs(p.b211) + abs(p.b121) + abs(p.b112) + abs(p.b400) + abs(p.b040) + abs(p.b004);
}

fn jetAt(part: Part, st: vec2f) -> SplineJet {
  let p = part.points;
  let weights = vec3f(1.0 - st.x - st.y, st);
  // The cubic Bernstein polynomials: at the corners, beside them forwards and backwards, and in the middle.
  let squares = weights * weights;
  let cubes = squares * weights;
  let forth = 3.0 * squares * weights.yzx;
  let back = 3.0 * squares * weights.zxy;
  let middle = 6.0 * weights.x * weights.y * weights.z;
  // A quarter of the derivative by each weight.
  let byW = mat3x3f(p.b400, p.b130, p.b103) * cubes + mat3x3f(p.b310, p.b121, p.b202) * forth
    + mat3x3f(p.b301, p.b220, p.b112) * back + middle * p.b211;
  let byS = mat3x3f(p.b310, p.b040, p.b013) * cubes + mat3x3f(p.b220, p.b031, p.b112) * forth
    + mat3x3f(p.b211, p.b130, p.b022) * back + middle * p.b121;
  let byT = mat3x3f(p.b301, p.b031, p.b004) * cubes + mat3x3f(p.b211, p.b022, p.b103) * forth
    + mat3x3f(p.b202, p.b121, p.b013) * back + middle * p.b112;
  let jet = SplineJet(mat3x3f(byW, byS, byT) * weights, 4.0 * (byS - byW), 4.0 * (byT - byW));
  // Each shift's weight is the bubble 12 w s t times a blend: w t / (s + t), s w / (w + t) and t w / (w + s).
  // A sample may lie just outside.
  let inside = abs(weights);
  let w = inside.x;
  let over = 1.0 / (inside.yzx + inside.zxy + BLEND_FLOOR);
  let blends = w * inside.zyz * over;
  let bubble = 2.0 * middle;
  let bubbleSlopes = 12.0 * st.yx * (w - st);
  return shifted(jet, part, mat3x3f(
    bubble * blends,
    bubbleSlopes.x * blends + bubble * over * vec3f(-st.y - blends.x, w - st.x + blends.y, -st.y),
    bubbleSlopes.y * blends + bubble * over * vec3f(w - st.y - blends.x, -st.x, w - st.y + blends.z),
  ));
}
