// For vertices.wgsl, where a face has one patch.

fn writeSamples(source: Source, walk: Walk, first: u32, total: u32) {
  for (var turn = 0; turn < i32(PORTION); turn++) {
    let i = sampleAfter(first, turn);
    let next = stepOf(walk, i);
    writeVertex(source, next.vertex, next.w, evaluate(source.surface, next.w));
    if (isLast(i, total)) {
      break;
    }
  }
}

fn fieldsAt(p: Patch, w: vec3f) -> Fields {
  return Fields();
}
