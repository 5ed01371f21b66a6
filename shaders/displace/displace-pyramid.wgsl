// Reads one mip of a map from `heights`, as src/sample/displace/pyramid.ts does.

const REPEAT_MAP = ${repeat}u;
const CLAMP_MAP = ${clamp}u;

// The texel that stands for a column and a row. Half a texel keeps the quotient clear of a whole number.
fn wrapped(texel: vec2f, size: vec2f, wraps: vec2u) -> vec2u {
  let period = size * select(vec2f(2.0), vec2f(1.0), wraps == vec2u(REPEAT_MAP));
  let rest = texel - period * floor((texel + 0.5) / period);
  return vec2u(clamp(select(select(period - 1.0 - rest, rest, rest < size), texel, wraps == vec2u(CLAMP_MAP)), vec2f(), size - 1.0));
}

fn bilinear(at: u32, size: vec2u, uv: vec2f, wraps: vec2u) -> f32 {
  let place = uv * vec2f(size) - 0.5;
  let texel = floor(place);
  let low = wrapped(texel, vec2f(size), wraps);
  let high = wrapped(texel + 1.0, vec2f(size), wraps);
  let rows = at + size.x * vec2u(low.y, high.y);
  let left = vec2f(heights[rows.x + low.x], heights[rows.y + low.x]);
  let right = vec2f(heights[rows.x + high.x], heights[rows.y + high.x]);
  let across = left + (place.x - texel.x) * (right - left);
  return across.x + (place.y - texel.y) * (across.y - across.x);
}

// What is infinite or no number counts as something else. Its bits tell, since a compiler may assume that there is none.
fn finiteOr(value: f32, otherwise: f32) -> f32 {
  const EXPONENT = 0x7f800000u;
  return select(value, otherwise, (bitcast<u32>(value) & EXPONENT) == EXPONENT);
}
