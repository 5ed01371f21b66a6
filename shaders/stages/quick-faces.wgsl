// For vertices.wgsl, where a kernel has short cuts: `attempt` inside a face, and `isOnSide`. Each has a loop of its own, so that
// invocations in step do not wait for one that needs `evaluate` in full. The grid is uniform.

fn weightsInside(walk: Walk, i: u32) -> vec3f {
  return interiorAt(i, walk.begins.x, walk.levels, walk.shape);
}

// Attempts as many of the invocation's samples as a word has bits, and gives a bit for each that it missed.
fn attemptRun(source: Source, inside: Inside, walk: Walk, first: u32, end: u32) -> u32 {
  var missed = 0u;
  var bit = 1u;
  var i = first;
  loop {
    let w = weightsInside(walk, i);
    let tried = attempt(source.surface, inside, w);
    writeVertex(source, walk.firstInterior + i, w, tried.sample);
    missed |= select(bit, 0u, tried.holds);
    continuing {
      bit += bit;
      i += LANES;
      break if i32(i) >= i32(end);
    }
  }
  return missed;
}

fn writeMissed(source: Source, walk: Walk, first: u32, missed: u32) {
  var left = missed;
  loop {
    let i = first + LANES * firstTrailingBit(left);
    let w = weightsInside(walk, i);
    writeVertex(source, walk.firstInterior + i, w, evaluate(source.surface, w));
    continuing {
      left &= left - 1u;
      break if left == 0u;
    }
  }
}

fn writeInterior(source: Source, walk: Walk, first: u32, end: u32) {
  const RUN = 32u * LANES;
  let inside = loadInside(source.surface);
  var i = first;
  loop {
    let missed = attemptRun(source, inside, walk, i, min(end, i + RUN));
    if (missed != 0u) {
      writeMissed(source, walk, i, missed);
    }
    continuing {
      i += RUN;
      break if i >= end;
    }
  }
}

fn writeSides(source: Source, walk: Walk, first: u32, total: u32) {
  var i = first;
  loop {
    let next = stepOf(walk, i);
    isOnSide = true;
    writeVertex(source, next.vertex, next.w, evaluate(source.surface, next.w));
    continuing {
      i += LANES;
      break if i >= total;
    }
  }
}

fn writeSamples(source: Source, walk: Walk, first: u32, total: u32) {
  let end = min(walk.begins.x, total);
  if (first < end) {
    writeInterior(source, walk, first, end);
  }
  let firstOnSide = max(first, end + lane);
  if (firstOnSide < total) {
    writeSides(source, walk, firstOnSide, total);
  }
}

fn fieldsAt(p: Patch, w: vec3f) -> Fields {
  return Fields();
}
