// The correction terms, as in src/generate/shell/field/splines.ts. Each is a pair: a constant, and a factor of the height.

// The value of a correction, and its derivatives by a and by b.
alias Correction = mat3x2f;

// The four cubic B-splines over one cell, with two derivatives. Those that would reach the boundary are zero.
struct Span {
  knots: vec4u,
  values: vec4f,
  first: vec4f,
  second: vec4f,
}

#if ${splines}
fn spanAt(t: f32) -> Span {
  let cell = min(floor(CELLS * t), CELLS - 1.0);
  let x = CELLS * t - cell;
  let knots = i32(cell) + vec4i(-3, -2, -1, 0);
  let used = (knots >= vec4i()) & (knots < vec4i(KNOTS));
  let mask = vec4f(used);
  let y = vec4f(1.0 - x, x, 1.0 - x, x);
  let outer = vec4<bool>(true, false, false, true);
  return Span(
    vec4u(select(vec4i(), knots, used)),
    mask * select(2.0 / 3.0 + y * y * (0.5 * y - 1.0), y * y * y / 6.0, outer),
    mask * vec4f(-CELLS, CELLS, -CELLS, CELLS) * select(y * (1.5 * y - 2.0), 0.5 * y * y, outer),
    mask * (CELLS * CELLS) * select(3.0 * y - 2.0, y, outer),
  );
}

fn quadCorrection(interior: u32, a: f32, b: f32) -> Correction {
  let u = spanAt(a);
  let v = spanAt(b);
  var sum = Correction();
  for (var i = 0; i < 4; i++) {
    let at = interior + 2u * (u.knots[i] * KNOTS + v.knots);
    let row = mat4x2f(pair(at.x), pair(at.y), pair(at.z), pair(at.w));
    let value = row * v.values;
    sum += Correction(u.values[i] * value, u.first[i] * value, u.values[i] * (row * v.first));
  }
  return sum;
}

// A cell of the triangular grid. `sign` is 1 if it is upright and −1 if not.
struct Cell {
  interior: u32,
  place: vec3i,
  sign: i32,
}

// The coefficient of Sabin's spline on a nearby cell. Steps that sum to −1 lead to cells that point the other way.
fn nearby(cell: Cell, i: i32, j: i32, k: i32) -> vec2f {
  let place = cell.place + cell.sign * vec3i(i, j, k) - 1;
  let used = all(place >= vec3i());
  let index = place.y * KNOTS + place.z;
  let slot = select(KNOTS * KNOTS - 1 - index, index, (cell.sign > 0) == (i + j + k == 0));
  return f32(used) * pair(cell.interior + 2u * u32(select(0, slot, used)));
}

fn triangleCorrection(interior: u32, a: f32, b: f32) -> Correction {
  let scaled = CELLS * vec2f(a, b);
  let low = floor(scaled);
  let part = scaled - low;
  let upright = part.x + part.y <= 1.0;
  let jk = vec2i(low);
  let cell = Cell(interior, vec3i(CELLS - jk.x - jk.y - select(2, 1, upright), jk), select(-1, 1, upright));
  let yz = select(1.0 - part, part, upright);
  let w = vec3f(1.0 - yz.x - yz.y, yz);

  // Six times the cell's Bézier net, from the 13 splines that cover it.
  let own = nearby(cell, 0, 0, 0);
  let overX = nearby(cell, -1, 0, 0);
  let overY = nearby(cell, 0, -1, 0);
  let overZ = nearby(cell, 0, 0, -1);
  let xxy = 2.0 * (own + overZ) + overY + nearby(cell, 1, 0, -1);
  let xxz = 2.0 * (own + overY) + overZ + nearby(cell, 1, -1, 0);
  let yyx = 2.0 * (own + overZ) + overX + nearby(cell, 0, 1, -1);
  let yyz = 2.0 * (own + overX) + overZ + nearby(cell, -1, 1, 0);
  let zzx = 2.0 * (own + overY) + overX + nearby(cell, 0, -1, 1);
  let zzy = 2.0 * (own + overX) + overY + nearby(cell, -1, 0, 1);
  let xxx = xxy + xxz - 3.0 * own - 2.0 * (overY + overZ) + nearby(cell, 1, -1, -1);
  let yyy = yyx + yyz - 3.0 * own - 2.0 * (overX + overZ) + nearby(cell, -1, 1, -1);
  let zzz = zzx + zzy - 3.0 * own - 2.0 * (overX + overY) + nearby(cell, -1, -1, 1);
  let xyz = 3.0 * own + overX + overY + overZ;

  let squares = w * w / 6.0;
  let products = w * w.yzx / 3.0;
  let px = mat3x2f(xxx, yyx, zzx) * squares + mat3x2f(xxy, xyz, xxz) * products;
  let py = mat3x2f(xxy, yyy, zzy) * squares + mat3x2f(yyx, yyz, xyz) * products;
  let pz = mat3x2f(xxz, yyz, zzz) * squares + mat3x2f(xyz, zzy, zzx) * products;
  let pace = f32(3 * CELLS * cell.sign);
  return Correction(mat3x2f(px, py, pz) * w, pace * (py - px), pace * (pz - px));
}
#endif
