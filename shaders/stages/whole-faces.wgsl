// For vertices.wgsl, where a face has one patch.

fn writeSamples(source: Source, walk: Walk, first: u32, total: u32) {
  for (var i = first; i < total; i += LANES) {
    let next = stepOf(walk, i);
    isOnSide = ${sidesApart};
    writeVertex(source, next.vertex, next.w, evaluate(source.surface, next.w));
  }
}

fn fieldsAt(p: Patch, w: vec3f) -> Fields {
  return Fields();
}
