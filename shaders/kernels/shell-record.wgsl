// The record of a prism, as in src/generate/shell/field/layout.ts.
const SIDE_COUNT = HEADER;
const LOWEST = HEADER + 1u;
const LAYER = HEADER + 3u;
const INWARD = HEADER + 5u;
const RIM_SIDE = HEADER + 6u;
const CORNERS = HEADER + 8u;
const SIDES = CORNERS + 48u;
const SPLINES = SIDES + 64u;
const INTERIOR = ${interior}u;
const CELLS = ${cells};
const KNOTS = ${knots};

// A vector that is linear in the height h: the first column plus h times the second.
alias Line = mat2x3f;

struct Corner {
  position: Line,
  gradient: Line,
}

fn atHeight(line: Line, h: f32) -> vec3f {
  return line[0] + h * line[1];
}

fn loadCorner(record: u32, k: u32) -> Corner {
  let at = record + CORNERS + 12u * k;
  return Corner(Line(vector(at), vector(at + 3u)), Line(vector(at + 6u), vector(at + 9u)));
}
