// What a lone mesh has for placement.wgsl. With no arithmetic, its corner vertices keep every bit.

fn loadPlacement() {}

fn placeVertex(vertex: u32, position: vec3f, normal: vec3f, curvature: vec2f, carried: Carried) {
  storeVertex(vertex, position, normal, curvature, carried);
}

fn placeTangent(t: vec4f) -> vec4f {
  return t;
}

#if ${curvature}
fn curvatureAt(p: Patch, w: vec3f, size: f32) -> vec2f {
  return curvatureOf(derivativesAt(p, w), size);
}
#endif
