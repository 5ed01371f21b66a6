// As in src/sample/curvature.ts.
fn curvatureAt(p: Patch, w: vec3f, faceSize: f32) -> vec2f {
  var d = derivativesAt(p, w);
#if ${placed}
  // Only their parts along the surface count, so the normal's derivatives need no projecting.
  let turn = normalAxes * (1.0 / max(length(normalAxes * unit(cross(d.byU, d.byV), vec3f(1.0))), 1e-9));
  d = Derivatives(axes * d.byU, axes * d.byV, turn * d.normalByU, turn * d.normalByV);
  let size = faceSize * axisScale;
#else
  let size = faceSize;
#endif
  let area = cross(d.byU, d.byV);
  let gaussian = dot(cross(d.normalByU, d.normalByV), area) / size;
  let mean = 0.5 * dot(cross(d.normalByU, d.byV) + cross(d.byU, d.normalByV), area);
  return clamp(vec2f(gaussian, mean) / max(dot(area, area), 1e-27) / size, vec2f(-3e38), vec2f(3e38));
}
