// Follows cubic-terms.wgsl.

struct Patch {
  cubic: Cubic,
}

fn loadPatch(at: u32) -> Patch {
  return Patch(loadCubic(at));
}

fn evaluate(p: Patch, w: vec3f) -> Sample {
  let jet = cubicJet(p.cubic, w);
  return Sample(jet.position, cross(jet.du, jet.dv));
}
