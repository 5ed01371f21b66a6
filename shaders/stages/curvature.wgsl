// As in src/sample/curvature.ts.
fn curvatureOf(d: Derivatives, size: f32) -> vec2f {
  let area = cross(d.byU, d.byV);
  let gaussian = dot(cross(d.normalByU, d.normalByV), area) / size;
  let mean = 0.5 * dot(cross(d.normalByU, d.byV) + cross(d.byU, d.normalByV), area);
  return clamp(vec2f(gaussian, mean) / max(dot(area, area), 1e-27) / size, vec2f(-3e38), vec2f(3e38));
}
