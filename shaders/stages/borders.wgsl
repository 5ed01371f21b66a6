// Writes anew the positions along a border that tiles share, from numbers that are the same in both. `BorderCurve` of
// src/mesh/border.ts has the curve.

struct Border {
  start: vec3f,
  strip: u32,
  chord: vec3f,
  // Whether the strip runs against the curve.
  isReversed: u32,
  first: vec3f,
  // Whether the ruler does.
  descends: u32,
  second: vec3f,
}

var<storage, read_write> vertices: array<f32>;

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let address = claim(id, groups);
  if (address == NO_ITEM) {
    return;
  }
  let numbers = wordsAt(address + 12u);
  let border = Border(vector(address), numbers.x, vector(address + 3u), numbers.y, vector(address + 6u), numbers.z, vector(address + 9u));
  let segments = sizeOf(border.strip) + 1u;
  let n = f32(segments);
  for (var step = lane + 1u; step < segments; step += LANES) {
#if ${fractional}
#if ${adaptive}
    let level = bitcast<f32>(starts[grid.startCount + slotOf(border.strip)]);
#else
    let level = grid.realLevel;
#endif
    let i = select(step, segments - step, border.descends == 1u);
    let along = mix(f32(i) / n, f32(i - u32(i > newestOf(segments))) / (n - 1.0), n - level);
    let t = select(along, 1.0 - along, border.descends == 1u);
#else
    let t = f32(step) / n;
#endif
    var position = border.start + t * (border.chord + (1.0 - t) * mix(border.first, border.second, t));
#if ${displaced}
    position += borderOffset(border.strip, border.isReversed == 1u, t, position);
#endif
#if ${placed}
    position = vec4f(position, 1.0) * members[memberIndex].placement;
#endif
    let vertex = startOf(border.strip) + select(step, segments - step, border.isReversed == 1u) - 1u;
    let at = grid.vertexShift + ${vertexStride}u * vertex + ${position}u;
    vertices[at] = position.x;
    vertices[at + 1u] = position.y;
    vertices[at + 2u] = position.z;
  }
}
