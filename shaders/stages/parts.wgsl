// For vertices.wgsl, where a face has many patches, as in shaders/kernels/cover.wgsl.

// A sample takes the part of a point this much nearer the face's middle, so that one on a border has a clear choice.
// The middle is on no line of symmetry. src/backend/gpu/extras/sample-order.ts leans the same way.
const LEAN = 1.5e-5;
const FACE_MIDDLE = vec3f(0.29, 0.33, 0.38);

fn leaning(w: vec3f) -> vec3f {
  return (1.0 - LEAN) * w + LEAN * FACE_MIDDLE;
}

#if ${adaptive}
fn turnOf(walk: Walk, i: u32) -> Step {
  return stepOf(walk, i);
}
#else
// A face's samples, part by part.
var<storage, read> sampleOrder: array<u32>;

fn turnOf(walk: Walk, i: u32) -> Step {
  return stepOf(walk, sampleOrder[i]);
}
#endif

// A part is found and loaded once for each run of samples in it.
fn writeSamples(source: Source, walk: Walk, first: u32, total: u32) {
  var i = first;
  loop {
    var next = turnOf(walk, i);
    let cell = cellOf(source.surface, 0u, leaning(next.w));
    let part = loadPart(cell.at);
    loop {
      writeVertex(source, next.vertex, next.w, evaluateIn(source.surface, part, cell.toCell * next.w));
      continuing {
        i += LANES;
        next = turnOf(walk, i);
        break if (i32(i) >= i32(total)) | !holds(cell, leaning(next.w));
      }
    }
    continuing {
      break if i >= total;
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
