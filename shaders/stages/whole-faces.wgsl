// For vertices.wgsl, where a face has one patch.

// There is at least one. The test comes last, since a software adapter would run the body once more to fail it.
fn writeSamples(source: Source, walk: Walk, first: u32, total: u32) {
  var i = first;
  loop {
    let next = stepOf(walk, i);
    writeVertex(source, next.vertex, next.w, evaluate(source.surface, next.w));
    continuing {
      i += LANES;
      break if i >= total;
    }
  }
}

fn fieldsAt(p: Patch, w: vec3f) -> Fields {
  return Fields();
}
