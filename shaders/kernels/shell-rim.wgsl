// The part of a prism's side that lies between two layers, as in src/generate/shell/contour/kernels.ts.

struct Patch {
  side: Side,
  start: Corner,
  end: Corner,
  layers: vec2f,
  inward: bool,
}

fn loadPatch(at: u32) -> Patch {
  let k = u32(scalar(at + RIM_SIDE));
  let end = loadCorner(at, (k + 1u) % u32(scalar(at + SIDE_COUNT)));
  return Patch(loadSide(at, k), loadCorner(at, k), end, pair(at + LAYER), scalar(at + INWARD) > 0.0);
}

fn evaluate(p: Patch, w: vec3f) -> Sample {
  let t = select(vec2f(w.x, w.y + w.z), vec2f(w.y + w.z, w.x), p.inward);
  let excess = trace(p.side, p.start, p.end, t).excess[0];
  let h = mix(sideRoot(excess, p.layers.x), sideRoot(excess, p.layers.y), w.z);
  let ruling = t.y * p.start.position + t.x * p.end.position;
  return Sample(atHeight(ruling, h), cross(atHeight(p.end.position - p.start.position, h), ruling[1]));
}
