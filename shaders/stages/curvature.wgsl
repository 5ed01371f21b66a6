// As in src/sample/curvature.ts.
fn curvatureAt(p: Patch, w: vec3f, size: f32) -> vec2f {
  var points: mat3x3f;
  var normals: mat3x3f;
  for (var k = 0u; k < 3u; k++) {
    let sample = evaluate(p, mix(w, 0.1 + 0.7 * vec3f(vec3u(k) == vec3u(0u, 1u, 2u)), 1.0 / 128.0));
    points = mat3x3f(points[1], points[2], sample.position);
    normals = mat3x3f(normals[1], normals[2], unit(sample.normal, vec3f()));
  }
  let p1 = points[1] - points[0];
  let p2 = points[2] - points[0];
  let n1 = normals[1] - normals[0];
  let n2 = normals[2] - normals[0];
  let area = cross(p1, p2);
  let scaled = vec2f(dot(cross(n1, n2), area) / size, 0.5 * dot(cross(n1, p2) + cross(p1, n2), area));
  return clamp(scaled / max(dot(area, area), 1e-36) / size, vec2f(-3e38), vec2f(3e38));
}
