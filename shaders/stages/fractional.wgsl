// Fractional spacing, as in src/sample/ruler.ts and pattern.ts. It follows either kind of grid.

// How many segments come before the newest of n.
fn newestOf(n: u32) -> u32 {
  var before = 0u;
  for (var shift = firstLeadingBit(n | 1u); shift > 0u; shift--) {
    let m = n >> (shift - 1u);
    before = select(before, m - 1u - before, (m & 1u) == 1u);
  }
  return before;
}

// The vertex of counts.y segments on which a vertex of counts.x falls when the newer segments shrink to nothing.
fn ancestorOf(vertex: u32, segments: vec2u) -> u32 {
  var i = vertex;
  var counts = segments;
  // The answer is origin + i · stride. A stride of −1 wraps round.
  var origin = 0u;
  var stride = 1u;
  while (counts.y > 0u && counts.y < counts.x) {
    if (i > counts.x >> 1u) {
      origin += stride * counts.y;
      stride = 0u - stride;
      i = counts.x - i;
      counts -= vec2u(1u);
    }
    counts >>= vec2u(1u);
  }
  return origin + stride * select(i, 0u, counts.y == 0u);
}

fn innerLevel(levels: vec3f) -> f32 {
  let highest = largestOf(levels);
  let spread = highest + largestOf(-levels);
  return select(highest, max(highest, 2.0 + min(spread, 1.0)), spread > 0.0);
}

// A face's rulers, and its grid.
struct Rulers {
  segments: vec3u,
  levels: vec3f,
  // 1 for a side that runs against its ruler.
  descents: vec3u,
  // The segments before each ruler's newest, and then before the grid's.
  newest: vec4u,
  rows: u32,
  inner: f32,
}

fn rulersOf(codes: vec3u) -> Rulers {
  let segments = sidesOf(codes).levels;
#if ${adaptive}
  let at = grid.startCount + slotOf(0u) + stripsOf(codes);
  let levels = bitcast<vec3f>(vec3u(starts[at.x], starts[at.y], starts[at.z]));
  let inner = innerLevel(levels);
  let rows = u32(ceil(inner));
#else
  let levels = vec3f(grid.realLevel);
  let inner = grid.realLevel;
  let rows = grid.level;
#endif
  let newest = vec4u(newestOf(segments.x), newestOf(segments.y), newestOf(segments.z), newestOf(rows));
  return Rulers(segments, levels, min(codes & vec3u(DESCENDS), vec3u(1u)), newest, rows, inner);
}

// The step along side k that stands for a step of the grid.
fn onRuler(rulers: Rulers, k: u32, step: u32) -> u32 {
  let descends = rulers.descents[k] == 1u;
  let i = ancestorOf(select(step, rulers.rows - step, descends), vec2u(rulers.rows, rulers.segments[k]));
  return select(i, rulers.segments[k] - i, descends);
}

// The weights of a step along side k.
fn weighSide(rulers: Rulers, k: u32, step: u32) -> vec3f {
  let descends = rulers.descents[k] == 1u;
  let i = select(step, rulers.segments[k] - step, descends);
  let n = f32(rulers.segments[k]);
  // Each end's weight is worked out apart, so that a small one keeps its digits.
  let before = f32(i - u32(i > rulers.newest[k]));
  let along = mix(vec2f(n - f32(i), f32(i)) / n, vec2f(n - 1.0 - before, before) / max(n - 1.0, 1.0), n - rulers.levels[k]);
  let ends = select(along, along.yx, descends);
  return ends.x * cornerWeights(k) + ends.y * cornerWeights((k + 1u) % 3u);
}

// The weights of sample i inside a face.
fn slideInterior(rulers: Rulers, i: u32) -> vec3f {
  let n = rulers.rows;
  let newest = rulers.newest.w;
  // Rows hold 1, 2, 3, … samples. The root is half a step from any row's end.
  let row = u32(sqrt(2.0 * f32(i) + 1.25) - 0.5);
  let column = i - ((row * (row + 1u)) >> 1u);
  let steps = vec3u(n - 2u - row, row + 1u - column, column + 1u);
  let low = dot(rulers.descents.zxy & ~rulers.descents, vec3u(0u, 1u, 2u));
  let high = dot(rulers.descents & ~rulers.descents.zxy, vec3u(0u, 1u, 2u));
  let middle = 3u - low - high;
  let corner = select(select(middle, low, steps[middle] == 1u || n - steps[low] <= newest), high, steps[high] > newest);
  var parent = (vec3f(steps) - cornerWeights(corner)) / f32(n - 1u);
  if (steps[corner] == 1u) {
    let side = (corner + 1u) % 3u;
    let isNewestFirst = (newest == 0u) != (rulers.descents[side] == 1u);
    parent = weighSide(rulers, side, onRuler(rulers, side, steps.zxy[corner] + u32(isNewestFirst)));
  }
  return mix(vec3f(steps) / f32(n), parent, f32(n) - rulers.inner);
}
