struct Patch {
  p1: vec3f,
  p2: vec3f,
  normals: mat3x3f,
}

fn loadPatch(at: u32) -> Patch {
  let first = at + CORNER_NORMALS;
  return Patch(vector(at + CORNER_1), vector(at + CORNER_2), mat3x3f(vector(first), vector(first + 3u), vector(first + 6u)));
}

fn evaluate(p: Patch, w: vec3f) -> Sample {
  return Sample(w.y * p.p1 + w.z * p.p2, p.normals * w);
}
