// A displacement's height at a point, as in src/sample/displace/heights.ts. `callerValue` calls the caller's functions.

var<storage, read> heights: array<f32>;

fn filtered(layer: u32, place: vec2f, spacing: f32) -> f32 {
  let depth = clamp(log2(max(1.0, TEXEL_SHARE * spacing)), 0.0, f32(chart[layer + MAP_MIP_COUNT] - 1u));
  let first = u32(depth);
  var values = vec2f();
  for (var mip = first; mip <= u32(ceil(depth)); mip++) {
    let size = ((mapSize(layer) - 1u) >> vec2u(mip)) + 1u;
    values = vec2f(values.y, bilinear(chart[layer + MAP_MIPS + mip], size, place, chartWords(layer + MAP_WRAPS).xy));
  }
  return select(values.y, values.x + fract(depth) * (values.y - values.x), fract(depth) > 0.0);
}

// From the mesh's UVs to the map's coordinates.
fn onMap(layer: u32, uv: vec2f) -> vec2f {
  return transformOf(layer) * uv + chartPair(layer + MAP_TRANSFORM + 4u);
}

// A map is read at `place`, and a function at `position`. `spacing` is that of the samples, in texels and as a length.
fn heightAt(layer: u32, place: vec2f, position: vec3f, spacing: vec2f) -> f32 {
  let midlevel = chartScalar(layer + LAYER_MIDLEVEL);
  var value: f32;
  if (hasMap(layer)) {
    value = filtered(layer, place, spacing.x);
  } else {
    value = finiteOr(callerValue(chart[layer + LAYER_FUNCTION], position + chartVector(entryField(ENTRY_ANCHOR)), spacing.y), midlevel);
  }
  return chartScalar(layer + LAYER_SCALE) * (value - midlevel) + chartScalar(layer + LAYER_BIAS);
}
