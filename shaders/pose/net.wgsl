// A posed net's vertices and faces. normals.wgsl, curves.wgsl and patches.wgsl go on from here, and their entry points run
// in the order in which they are written. A vertex is known by its row of the cage, and h is a half-edge or its corner.

// For each face its normal and its area, and for each sector its normal and where that comes from.
var<storage, read_write> posed: array<vec4f>;

const NONE = 0xffffffffu;
// Altitude over base, below which float32's rounding decides a face's normal.
const FLATNESS = 1e-6;

fn nextOf(h: u32) -> u32 {
  return select(h + 1u, h - 2u, h % 3u == 2u);
}

fn previousOf(h: u32) -> u32 {
  return select(h - 1u, h + 2u, h % 3u == 0u);
}

fn vertexAt(h: u32) -> u32 {
  return entry(CORNER_ROWS, h);
}

// From one corner to another, in a unit near the size of the mesh, so that areas stay within float32.
fn between(h: u32, g: u32) -> vec3f {
  return (cageAt(vertexAt(g)) - cageAt(vertexAt(h))) * setting(PER_UNIT);
}

fn chordOf(h: u32) -> vec3f {
  return between(h, nextOf(h));
}

// Where a sector's corners start and end in FAN_CORNERS.
fn fanOf(sector: u32) -> vec2u {
  return vec2u(entry(FAN_STARTS, sector), entry(FAN_STARTS, sector + 1u));
}

// Where the half-edges of h's edge start and end in EDGE_SIDES. The first is its owner.
fn sidesAt(h: u32) -> vec2u {
  let edge = entry(EDGE_OF, h);
  return vec2u(entry(EDGE_STARTS, edge), entry(EDGE_STARTS, edge + 1u));
}

fn faceNormalAt(h: u32) -> vec3f {
  return posed[h / 3u].xyz;
}

fn faceAreaAt(h: u32) -> f32 {
  return posed[h / 3u].w;
}

fn reject(a: vec3f, n: vec3f) -> vec3f {
  return a - dot(a, n) * n;
}

fn perpendicular(a: vec3f) -> vec3f {
  return unit(directionOf(select(vec3f(0.0, -a.z, a.y), vec3f(-a.y, a.x, 0.0), abs(a.x) > abs(a.z))), vec3f(1.0, 0.0, 0.0));
}

fn inputOf(vertex: u32) -> vec3f {
  return cageAt(entry(LEADERS, vertex));
}

// Only where mending has moved vertices, as `place` in src/survey/noise/offsets.ts.
@compute @workgroup_size(WORKGROUP)
fn placeVertices(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let vertex = invocationIndex(id, groups);
  if (vertex >= tables[PLACED_COUNT]) {
    return;
  }
  let first = tables[PLACED_ROW];
  var p = inputOf(vertex);
  let bearing = entry(BEARINGS, vertex);
  if (bearing != NONE) {
    var up = vec3f();
    for (var i = fanOf(entry(VERTEX_SECTORS, vertex)).x; i < fanOf(entry(VERTEX_SECTORS, vertex + 1u) - 1u).y; i++) {
      let h = entry(FAN_CORNERS, i);
      let d = inputOf(vertexAt(nextOf(h)) - first) - p;
      up += cross(d * setting(PER_UNIT), (inputOf(vertexAt(previousOf(h)) - first) - p) * setting(PER_UNIT));
    }
    up = directionOf(up);
    let along = reject(inputOf(bearing) - p, up);
    p += mat3x3f(along, cross(up, along), lengthOf(along) * up) * vectorEntry(COMPONENTS, vertex);
  }
  storeCage(first + vertex, p);
}

fn areaVector(face: u32) -> vec3f {
  return cross(chordOf(3u * face), between(3u * face, 3u * face + 2u));
}

// As src/mesh/face-geometry.ts.
@compute @workgroup_size(WORKGROUP)
fn measureFaces(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let face = invocationIndex(id, groups);
  if (face >= tables[FACE_COUNT]) {
    return;
  }
  var n = areaVector(face);
  let doubleArea = lengthOf(n);
  var longest = vec3f();
  for (var h = 3u * face; h < 3u * face + 3u; h++) {
    let chord = chordOf(h);
    longest = select(longest, chord, dot(chord, chord) > dot(longest, longest));
  }
  if (doubleArea <= FLATNESS * dot(longest, longest)) {
    n = vec3f();
    for (var h = 3u * face; h < 3u * face + 3u; h++) {
      let sides = sidesAt(h);
      for (var i = sides.x; i < min(sides.x + 2u, sides.y); i++) {
        n += areaVector(entry(EDGE_SIDES, i) / 3u);
      }
    }
  }
  posed[face] = vec4f(unit(directionOf(n), perpendicular(longest)), doubleArea / 2.0);
}
