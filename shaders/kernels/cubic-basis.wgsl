// The four cubic Bernstein polynomials, and their derivatives.
fn cubicBasis(x: f32) -> mat2x4f {
  let y = 1.0 - x;
  return mat2x4f(
    vec4f(y * y * y, 3.0 * x * y * y, 3.0 * x * x * y, x * x * x),
    3.0 * vec4f(-y * y, y * (y - 2.0 * x), x * (2.0 * y - x), x * x),
  );
}
