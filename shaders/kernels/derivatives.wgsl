// As in src/patch/derivatives.ts.

const STENCIL_REACH = ${reach};
const STENCIL_INSET = ${inset};

struct Derivatives {
  byU: vec3f,
  byV: vec3f,
  normalByU: vec3f,
  normalByV: vec3f,
}

fn derivativesAt(p: Patch, w: vec3f) -> Derivatives {
  const spread = 1.0 - 3.0 * STENCIL_INSET;
  var points: mat3x3f;
  var normals: mat3x3f;
  // A loop, so that the kernel is compiled once.
  for (var k = 0u; k < 3u; k++) {
    let corner = STENCIL_INSET + spread * vec3f(vec3u(k) == vec3u(0u, 1u, 2u));
    let sample = evaluate(p, mix(w, corner, STENCIL_REACH));
    points = mat3x3f(points[1], points[2], sample.position);
    normals = mat3x3f(normals[1], normals[2], sample.normal * inverseSqrt(max(dot(sample.normal, sample.normal), 1e-30)));
  }
  const inverse = 1.0 / (STENCIL_REACH * spread);
  return Derivatives(
    (points[1] - points[0]) * inverse, (points[2] - points[0]) * inverse,
    (normals[1] - normals[0]) * inverse, (normals[2] - normals[0]) * inverse,
  );
}
