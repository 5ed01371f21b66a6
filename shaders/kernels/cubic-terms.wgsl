// The cubic Bézier triangle, as offsets from the flat face. See src/patch/bezier/cubic.ts.

struct Cubic {
  p1: vec3f,
  p2: vec3f,
  // A column for each side: the point near its start, and the point near its end.
  starts: mat3x3f,
  ends: mat3x3f,
  centre: vec3f,
}

// A position and its derivatives by the second and third weights.
struct Jet {
  position: vec3f,
  du: vec3f,
  dv: vec3f,
}

// A point of each side, from the first side's.
fn onSides(at: u32) -> mat3x3f {
  return mat3x3f(vector(at), vector(at + (START_1 - START_0)), vector(at + (START_2 - START_0)));
}

fn loadCubic(at: u32) -> Cubic {
  return Cubic(vector(at + CORNER_1), vector(at + CORNER_2), onSides(at + START_0), onSides(at + END_0), vector(at + CENTRE_POINT));
}

fn cubicJet(c: Cubic, w: vec3f) -> Jet {
  let s = w * w;
  let m = 2.0 * w * w.yzx;
  let d0 = m.x * c.starts[0] + s.y * c.ends[0] + s.z * c.starts[2] + m.z * c.ends[2] + m.y * c.centre;
  let d1 = m.y * c.starts[1] + s.z * c.ends[1] + s.x * c.starts[0] + m.x * c.ends[0] + m.z * c.centre;
  let d2 = m.z * c.starts[2] + s.x * c.ends[2] + s.y * c.starts[1] + m.y * c.ends[1] + m.x * c.centre;
  return Jet(w.y * (c.p1 + d1) + w.z * (c.p2 + d2) + w.x * d0, c.p1 + 3.0 * (d1 - d0), c.p2 + 3.0 * (d2 - d0));
}
