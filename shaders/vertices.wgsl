// Runs a kernel over the interior and the strips of each listed face. src/webgpu/layout.ts adds the stores.

@group(0) @binding(3) var<storage, read> faceList: array<u32>;
// A vec3f would be padded to 16 bytes. With an array for each vertex, bounds are checked once for all its numbers.
@group(0) @binding(4) var<storage, read_write> vertices: array<array<f32, ${vertexStride}>>;
@group(0) @binding(5) var<storage, read> wedgeVertices: array<f32>;

fn atWedge(wedge: u32, offset: u32, size: u32) -> vec4f {
  let at = ${vertexStride}u * wedge + offset + min(vec4u(0u, 1u, 2u, 3u), vec4u(size - 1u));
  return vec4f(wedgeVertices[at.x], wedgeVertices[at.y], wedgeVertices[at.z], wedgeVertices[at.w]);
}

fn atCorners(wedges: vec3u, offset: u32, size: u32) -> mat3x4f {
  return mat3x4f(atWedge(wedges.x, offset, size), atWedge(wedges.y, offset, size), atWedge(wedges.z, offset, size));
}

fn unit(a: vec3f, otherwise: vec3f) -> vec3f {
  let square = dot(a, a);
  return select(otherwise, a * inverseSqrt(square), square > 1e-30);
}

// As in src/tessellate/attributes.ts.
fn alongSurface(tangent: vec4f, n: vec3f) -> vec4f {
  let t = tangent.xyz - dot(tangent.xyz, n) * n;
  let other = cross(n, select(vec3f(0.0, 1.0, 0.0), vec3f(1.0, 0.0, 0.0), abs(n.x) < 0.6));
  return vec4f(normalize(select(other, t, dot(t, t) > 1e-8 * dot(tangent.xyz, tangent.xyz))), tangent.w);
}

// As in src/tessellate/blend.ts.
fn middleNormal(n0: vec4f, n1: vec4f, chord: vec3f) -> vec3f {
  let sum = (n0 + n1).xyz;
  return sum - 3.0 * dot(sum, chord) / max(dot(chord, chord), 1e-30) * chord;
}

fn onSide(values: vec3u, past: vec3<bool>) -> u32 {
  return select(select(values.x, values.y, past.y), values.z, past.z);
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let index = invocationIndex(id, groups);
  if (index / LANES >= arrayLength(&faceList)) {
    return;
  }
  let face = faceList[index / LANES];
  let strips = asVector(faces[face].strips);
  let sides = sidesOf(strips);
  // The face's samples are its interior, then the strips that it writes. `begins` is where each side's start.
  let counts = (strips & vec3u(WRITES)) * (sides.levels - 1u);
  let begins = select(0u, sizeOf(grid.stripCount + face), face < grid.faceCount) + vec3u(0u, counts.x, counts.x + counts.y);
  // The buffer is never the shorter. But each store checks its length, a division that is then made once, out here.
  let total = min(begins.z + counts.z, arrayLength(&vertices));
  if (index % LANES >= total) {
    return;
  }
  // Sample i of side k is vertex origins[k] + i · strides[k].
  let reversed = (strips & vec3u(REVERSED)) != vec3u();
  let strides = select(vec3u(1u), vec3u(0xffffffffu), reversed);
  let origins = sides.firsts + select(vec3u(), counts - 1u, reversed) - begins * strides;
  let firstInterior = startOf(grid.stripCount + face);

  let at = face * ${stride}u;
  let p = loadPatch(at);
  let origin = vector(at + ORIGIN);
  let originRest = vector(at + ORIGIN_REST);
  let size = scalar(at + SIZE);
  let faceNormal = vector(at + FACE_NORMAL);
  let wedges = asVector(faces[face].wedges);
  let corners = loadCorners(wedges);
#if ${blended}
  let p1 = vector(at + CORNER_1);
  let p2 = vector(at + CORNER_2);
  let n = atCorners(wedges, ${normal}u, 3u);
  let middles = mat3x3f(middleNormal(n[0], n[1], p1), middleNormal(n[1], n[2], p2 - p1), middleNormal(n[2], n[0], p2));
#endif
#if ${adaptive}
  let shape = shapeOf(sides.levels);
  let levels = pick(sides.levels, shape.sides);
  let toCorners = mat3x3f(
    vec3f(shape.corners.xxx == vec3u(0u, 1u, 2u)),
    vec3f(shape.corners.yyy == vec3u(0u, 1u, 2u)),
    vec3f(shape.corners.zzz == vec3u(0u, 1u, 2u)),
  );
  var row = 0u;
  var rowSize = vec2u(1u);
  var rowEnd = 0u;
#else
  let level = f32(sides.levels.x);
  let step = 1.0 / level;
#endif

  var i = index % LANES;
  while (i < total) {
    let past = vec3u(i) >= begins;
#if ${adaptive}
    while (i >= rowEnd && !past.x) {
      row++;
      rowSize = rowOf(row, levels);
      rowEnd += rowSize.x - 1u;
    }
    let left = rowEnd - i;
    let towards = vec2f(vec2u(left * row, (rowSize.x - left) * rowSize.y)) / vec2f(rowSize.x * levels.xz);
    let inside = toCorners * vec3f(1.0 - towards.x - towards.y, towards);
    let level = f32(i32(onSide(sides.levels, past)));
    let step = select(1.0, 1.0 / level, past.x);
#else
    // Rows hold 1, 2, 3, … samples. The root is half a step from any row's end.
    let place = f32(i32(i));
    let row = f32(i32(sqrt(2.0 * place + 1.25) - 0.5));
    let column = place - 0.5 * row * (row + 1.0);
    let inside = vec3f(level - 2.0 - row, row + 1.0 - column, column + 1.0);
#endif
    let along = f32(i32(i + 1u - onSide(begins, past)));
    let first = vec3f(level - along, along, 0.0);
    var counted = select(inside, select(select(first, first.zxy, past.y), first.yzx, past.z), past.x);
    var vertex = select(firstInterior + i, onSide(origins + i * strides, past), past.x);
#if ${inRuns}
    // A lone invocation walks the rest of the row or side, which saves finding each sample.
    let count = select(u32(row) + 1u, sides.levels.x - 1u, past.x);
    let stride = select(1u, onSide(strides, past), past.x);
    let end = vertex + count * stride;
    let ahead = vec3f(-1.0, 1.0, 0.0);
    let onward = select(ahead.zxy, select(select(ahead, ahead.zxy, past.y), ahead.yzx, past.z), past.x);
    i += count;
    loop {
#else
    i += LANES;
#endif
    let w = counted * step;
    let sample = evaluate(p, w);
#if ${blended}
    let normal = (n * (w * w)).xyz + middles * (w * w.yzx);
#else
    let normal = sample.normal;
#endif
#if ${curvature}
    let curvature = curvatureAt(p, w, size);
#else
    let curvature = vec2f();
#endif
    let position = origin + (originRest + size * sample.position);
    storeVertex(vertex, position, unit(normal, faceNormal), curvature, corners, w);
#if ${inRuns}
    counted += onward;
    vertex += stride;
    continuing {
      break if vertex == end;
    }
    }
#endif
  }
}
