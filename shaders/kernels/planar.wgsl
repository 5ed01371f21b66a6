struct Patch {
  p1: vec3f,
  p2: vec3f,
  normal: vec3f,
}

fn loadPatch(at: u32) -> Patch {
  return Patch(vector(at + CORNER_1), vector(at + CORNER_2), vector(at + FACE_NORMAL));
}

fn evaluate(p: Patch, w: vec3f) -> Sample {
  return Sample(w.y * p.p1 + w.z * p.p2, p.normal);
}
