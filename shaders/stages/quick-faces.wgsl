// For vertices.wgsl, where a kernel has short cuts: `attempt` inside a face, and `isOnSide`. Each has a loop of its own, so that
// invocations in step do not wait for one that needs `evaluate` in full. The grid is uniform.

// A word has a bit for each.
const RUN_TURNS = 32;

fn weightsInside(walk: Walk, i: u32) -> vec3f {
  return interiorAt(i, walk.begins.x, walk.levels, walk.shape);
}

// Attempts a run of the invocation's samples, and gives a bit for each that it missed.
fn attemptRun(source: Source, inside: Inside, walk: Walk, first: u32, end: u32) -> u32 {
  var missed = 0u;
  var bit = 1u;
  for (var turn = 0; turn < RUN_TURNS; turn++) {
    let i = sampleAfter(first, turn);
    let w = weightsInside(walk, i);
    let tried = attempt(source.surface, inside, w);
    writeVertex(source, walk.firstInterior + i, w, tried.sample);
    missed |= select(bit, 0u, tried.holds);
    bit += bit;
    if (isLast(i, end)) {
      break;
    }
  }
  return missed;
}

fn writeMissed(source: Source, walk: Walk, first: u32, missed: u32) {
  var left = missed;
  for (var turn = 0; turn < RUN_TURNS; turn++) {
    let i = first + LANES * firstTrailingBit(left);
    let w = weightsInside(walk, i);
    writeVertex(source, walk.firstInterior + i, w, evaluate(source.surface, w));
    left &= left - 1u;
    if (left == 0u) {
      break;
    }
  }
}

fn writeInterior(source: Source, walk: Walk, first: u32, end: u32) {
  const RUN = RUN_TURNS * LANES;
  let inside = loadInside(source.surface);
  var i = first;
  loop {
    let missed = attemptRun(source, inside, walk, i, end);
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
  for (var turn = 0; turn < i32(PORTION); turn++) {
    let i = sampleAfter(first, turn);
    let next = stepOf(walk, i);
    isOnSide = true;
    writeVertex(source, next.vertex, next.w, evaluate(source.surface, next.w));
    if (isLast(i, total)) {
      break;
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
