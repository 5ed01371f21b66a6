// The record of a prism, as in src/generate/shell/field/layout.ts.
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
  let at = record + CORNERS + CORNER_SIZE * k;
  return Corner(Line(vector(at + CENTRE), vector(at + ARM)), Line(vector(at + GRADIENT), vector(at + DRIFT)));
}
