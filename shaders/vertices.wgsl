// Runs a kernel over the strips and the interior of each listed face.

override BLENDED: bool;

@group(0) @binding(3) var<storage, read> faceList: array<u32>;
// An array of vec3f would be padded to 16 bytes.
@group(0) @binding(4) var<storage, read_write> vertices: array<f32>;
@group(0) @binding(5) var<storage, read> wedgeVertices: array<f32>;

fn atWedge(wedge: u32, offset: u32, size: u32) -> vec4f {
  let at = ${vertexStride}u * wedge + offset + min(vec4u(0u, 1u, 2u, 3u), vec4u(size - 1u));
  return vec4f(wedgeVertices[at.x], wedgeVertices[at.y], wedgeVertices[at.z], wedgeVertices[at.w]);
}

fn atCorners(wedges: vec3u, offset: u32, size: u32) -> mat3x4f {
  return mat3x4f(atWedge(wedges.x, offset, size), atWedge(wedges.y, offset, size), atWedge(wedges.z, offset, size));
}

fn alongSurface(tangent: vec4f, normal: vec3f) -> vec4f {
  return tangent;
}

fn wedgeNormal(wedge: u32) -> vec3f {
  return atWedge(wedge, ${normal}u, 3u).xyz;
}

// The middle coefficient of the blended normal along a side, as in src/tessellate/blend.ts.
fn middleNormal(n0: vec3f, n1: vec3f, chord: vec3f) -> vec3f {
  return n0 + n1 - 3.0 * dot(n0 + n1, chord) / max(dot(chord, chord), 1e-30) * chord;
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let index = invocationIndex(id, groups);
  if (index / LANES >= arrayLength(&faceList)) {
    return;
  }
  let face = faceList[index / LANES];
  let at = face * ${stride}u;
  let p = loadPatch(at);
  let origin = vector(at + ORIGIN);
  let originRest = vector(at + ORIGIN_REST);
  let size = scalar(at + SIZE);
  let faceNormal = vector(at + FACE_NORMAL);

  let wedges = asVector(faces[face].wedges);
  let corners = loadCorners(wedges);
  let p1 = vector(at + CORNER_1);
  let p2 = vector(at + CORNER_2);
  let n = mat3x3f(wedgeNormal(wedges.x), wedgeNormal(wedges.y), wedgeNormal(wedges.z));
  let middles = mat3x3f(middleNormal(n[0], n[1], p1), middleNormal(n[1], n[2], p2 - p1), middleNormal(n[2], n[0], p2));

  // The face's samples are the strips that it writes, then its interior. `ends` is where each side's stop.
  let level = grid.level;
  let stripSize = level - 1u;
  let step = 1.0 / f32(level);
  let strips = asVector(faces[face].strips);
  let counts = (strips & vec3u(WRITES)) * stripSize;
  let ends = vec3u(counts.x, counts.x + counts.y, counts.x + counts.y + counts.z);
  let firstInterior = grid.firstInteriorVertex + face * grid.interiorSize;
  let total = ends.z + grid.interiorSize;

  for (var i = index % LANES; i < total; i += LANES) {
    let before = vec3u(i) < ends;
    let offset = i - select(select(select(ends.z, ends.y, before.z), ends.x, before.y), 0u, before.x);
    let strip = select(select(strips.z, strips.y, before.y), strips.x, before.x);
    let along = select(offset + 1u, stripSize - offset, (strip & REVERSED) != 0u);
    let first = vec3u(level - along, along, 0u);
    let onSide = select(select(first.yzx, first.zxy, before.y), first, before.x);
    let cell = triangular(offset);
    let inside = vec3u(level - 2u - cell.x, cell.x + 1u - cell.y, cell.y + 1u);
    let w = vec3f(vec3i(select(inside, onSide, before.z))) * step;

    let sample = evaluate(p, w);
    let position = origin + (originRest + size * sample.position);
    var normal = sample.normal;
    if (BLENDED) {
      normal = n * (w * w) + middles * (w * w.yzx);
    }
    let square = dot(normal, normal);
    normal = select(faceNormal, normal * inverseSqrt(square), square > 1e-30);

    let out = ${vertexStride}u * (offset + select(firstInterior, grid.firstStripVertex + (strip >> 2u) * stripSize, before.z));
    storeVertex(out, position, normal, vec2f(), corners, w);
  }
}
