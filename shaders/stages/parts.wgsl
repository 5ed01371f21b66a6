// For vertices.wgsl, where a face has many patches, as in shaders/kernels/cover.wgsl.

// A part is loaded once for each run of samples in it.
fn writeSamples(source: Source, walk: Walk, first: u32, total: u32) {
  var i = first;
  var next = stepOf(walk, i);
  var place = placeOf(source.surface, 0u, next.w);
  while (i < total) {
    let at = place.at;
    let part = loadPart(at);
    loop {
      writeVertex(source, next.vertex, next.w, evaluateIn(source.surface, part, place.st));
      continuing {
        i += LANES;
        next = stepOf(walk, min(i, total - 1u));
        place = placeOf(source.surface, 0u, next.w);
        break if i >= total || place.at != at;
      }
    }
  }
}

// The subdivided attributes.
fn fieldsAt(p: Patch, w: vec3f) -> Fields {
  var fields: Fields;
#if ${fieldCount}
  for (var i = 0u; i < ${fieldCount}u; i++) {
    fields[i] = pointAt(placeOf(p, i + 1u, w));
  }
#endif
  return fields;
}
