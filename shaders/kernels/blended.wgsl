// Three blended quartics. Follows cubic-terms.wgsl; src/patch/bezier/blended.ts explains it.

struct Patch {
  cubic: Cubic,
  starts: mat3x3f,
  ends: mat3x3f,
  blend: f32,
}

fn loadPatch(at: u32) -> Patch {
  let starts = at + CORRECTIONS;
  return Patch(loadCubic(at), onSides(starts), onSides(starts + (END_0 - START_0)), scalar(at + BLEND));
}

// For all three sides at once: a correction's weight, and its derivatives by three corners' weights.
struct Weights {
  value: vec3f,
  near: vec3f,
  other: vec3f,
  far: vec3f,
}

fn weigh(blend: f32, near: vec3f, other: vec3f, far: vec3f) -> Weights {
  var phi: Weights;
  if (blend == 2.0) {
    // Gregory and Charrot's.
    let inverse = 1.0 / max(other + far, vec3f(1e-20));
    let rival = far * inverse;
    let nearBlend = 3.0 - 2.0 * near + 6.0 * other * far;
    let otherBlend = 3.0 - 2.0 * other + 6.0 * near * far;
    let nearSum = (1.0 - other) * (1.0 - other) - rival;
    let otherSum = near * (1.0 - near);
    phi = Weights(
      near * nearBlend * nearSum + other * otherBlend * otherSum,
      (nearBlend - 2.0 * near) * nearSum + other * (6.0 * far * otherSum + otherBlend * (1.0 - 2.0 * near)),
      near * (6.0 * far * nearSum + nearBlend * (rival * inverse - 2.0 * (1.0 - other)))
        + (otherBlend - 2.0 * other) * otherSum,
      near * (6.0 * other * (nearSum + otherSum) - nearBlend * (1.0 - rival) * inverse),
    );
  } else if (blend == 1.0) {
    // Herron's.
    let inverse = 1.0 / (near * other + far * (near + other));
    let share = near * other * inverse;
    let reach = near + 0.5 * far;
    let rate = reach * inverse;
    phi = Weights(
      reach * share, share + rate * (other - share * (other + far)),
      rate * (near - share * (near + far)), share * (0.5 - rate * (near + other)),
    );
  } else {
    // Gregory's.
    let own = other * (1.0 - far);
    let inverse = 1.0 / max(own + far * (1.0 - other), vec3f(1e-20));
    let share = own * inverse;
    let rate = near * inverse;
    phi = Weights(
      near * share, share,
      rate * (1.0 - far - share * (1.0 - 2.0 * far)), -rate * (other + share * (1.0 - 2.0 * other)),
    );
  }
  let bubble = 12.0 * near * other * far;
  let value = 12.0 * phi.value;
  return Weights(
    bubble * phi.value, other * far * value + bubble * phi.near,
    near * far * value + bubble * phi.other, near * other * value + bubble * phi.far,
  );
}

fn evaluate(p: Patch, w: vec3f) -> Sample {
  let jet = cubicJet(p.cubic, w);
  let s = weigh(p.blend, w, w.yzx, w.zxy);
  let e = weigh(p.blend, w.yzx, w, w.zxy);
  let s0 = vec3f(s.near.x, s.far.y, s.other.z);
  let e0 = vec3f(e.other.x, e.far.y, e.near.z);
  let du = p.starts * (vec3f(s.other.x, s.near.y, s.far.z) - s0) + p.ends * (vec3f(e.near.x, e.other.y, e.far.z) - e0);
  let dv = p.starts * (vec3f(s.far.x, s.other.y, s.near.z) - s0) + p.ends * (vec3f(e.far.x, e.near.y, e.other.z) - e0);
  return Sample(jet.position + p.starts * s.value + p.ends * e.value, cross(jet.du + du, jet.dv + dv));
}
