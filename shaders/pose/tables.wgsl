// What every shader of a pose starts with. `records` is bound to one surface's part of the heap.

// It starts with a word for each name of its schema: a number, or where a table starts. See src/pose/device/tables.ts.
var<storage, read> tables: array<u32>;
// The posed input vertices, and then their given normals. They are measured from an origin, which is the last of all.
var<storage, read_write> cage: array<array<f32, 3>>;

fn setting(name: u32) -> f32 {
  return bitcast<f32>(tables[name]);
}

fn entry(table: u32, i: u32) -> u32 {
  return tables[tables[table] + i];
}

fn floatEntry(table: u32, i: u32) -> f32 {
  return bitcast<f32>(entry(table, i));
}

fn vectorEntry(table: u32, i: u32) -> vec3f {
  return vec3f(floatEntry(table, 3u * i), floatEntry(table, 3u * i + 1u), floatEntry(table, 3u * i + 2u));
}

fn cageAt(row: u32) -> vec3f {
  let p = cage[row];
  return vec3f(p[0], p[1], p[2]);
}

fn storeCage(row: u32, p: vec3f) {
  cage[row] = array(p.x, p.y, p.z);
}

// A unit vector or zero, at any scale that a pose may have.
fn directionOf(a: vec3f) -> vec3f {
  return unit(a / max(largestOf(abs(a)), TINY), vec3f());
}

fn lengthOf(a: vec3f) -> f32 {
  return dot(a, directionOf(a));
}

fn isZero(a: vec3f) -> bool {
  return all(a == vec3f());
}
