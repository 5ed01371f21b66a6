struct Patch {
  p1: vec3f,
  p2: vec3f,
  normals: mat3x3f,
}

fn loadPatch(at: u32) -> Patch {
  let normals = mat3x3f(vector(at + NORMAL_0), vector(at + NORMAL_1), vector(at + NORMAL_2));
  return Patch(vector(at + CORNER_1), vector(at + CORNER_2), normals);
}

fn evaluate(p: Patch, w: vec3f) -> Sample {
  return Sample(w.y * p.p1 + w.z * p.p2, p.normals * w);
}
