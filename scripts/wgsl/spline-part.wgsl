// One patch of a subdivision surface, for the CPU's WebAssembly. It takes the place of cover.wgsl: see src/backend/cpu/parts.ts.

const BLEND_FLOOR = 1e-20;

struct Part {
  shifts: mat3x3f,
  points: Bezier,
}

struct SplineJet {
  position: vec3f,
  byS: vec3f,
  byT: vec3f,
}

struct Placed {
  position: vec3f,
  normal: vec3f,
  isFault: bool,
}

fn shifted(jet: SplineJet, part: Part, weights: mat3x3f) -> SplineJet {
#if ${cap}
  let added = part.shifts * weights;
  return SplineJet(jet.position + added[0], jet.byS + added[1], jet.byT + added[2]);
#else
  return jet;
#endif
}

fn placed(st: vec3f) -> Placed {
  let jet = jetAt(Part(mat3x3f(vector(SHIFT_0), vector(SHIFT_S), vector(SHIFT_T)), loadBezier(0u)), st.xy);
  let normal = cross(jet.byS, jet.byT);
  let square = dot(normal, normal);
  let least = ${leastSine} * (dot(jet.byS, jet.byS) + dot(jet.byT, jet.byT));
  // A model whose scale float32 cannot square is left to float64 too.
  let isSound = square > least * least && square > 1e-30 && square < 1e30;
  return Placed(vector(BASE) + jet.position, normal * (1.0 / sqrt(square)), !isSound);
}
