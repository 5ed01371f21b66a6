// Chooses a level for each edge from a camera, and fills `starts` and the indirect draws. The entry points run in order.
// An edge takes the most that its faces ask, seen or not, so culling changes nothing in view and opens no crack.

// When the output would not fit, every level is divided by 2^(step / 4), for the least step that does.
const STEPS = 41u;

// `work` holds these, then a mark for each visible face, the demand on each edge with a mark if it is on a visible
// face, and the sum of each block.
const VISIBLE_FACES = 0u;
const TOTALS = 1u;
const MARKS = TOTALS + 2u * STEPS;

struct Draw {
  indexCount: u32,
  instanceCount: u32,
  firstIndex: u32,
  baseVertex: u32,
  firstInstance: u32,
  firstFace: u32,
  endFace: u32,
  vertexCount: u32,
}

// Per face: the sags of its sides, and how far it bulges. See src/sample/deviation.ts.
@group(0) @binding(8) var<storage, read> estimates: array<vec4f>;
@group(0) @binding(9) var<storage, read_write> work: array<atomic<u32>>;
// All chunks share it, so that they meet.
@group(0) @binding(10) var<storage, read_write> chosenStep: atomic<u32>;
@group(0) @binding(11) var<storage, read_write> draws: array<Draw>;

fn demandsOf(face: u32) -> vec3u {
  let s = asVector(faces[face].strips) >> vec3u(2u);
  return MARKS + grid.faceCount + 2u * vec3u(originals[s.x], originals[s.y], originals[s.z]);
}

fn blockSum(block: u32) -> u32 {
  return MARKS + grid.faceCount + 2u * (grid.edgeCount + 1u) + block;
}

fn demandAt(at: u32) -> u32 {
  return atomicLoad(&work[at]) * atomicLoad(&work[at + 1u]);
}

// Demands are in 256ths of a level, so that every pass rounds them alike.
fn levelsAt(face: u32, step: u32) -> vec3u {
  let at = demandsOf(face);
  let demands = vec3u(demandAt(at.x), demandAt(at.y), demandAt(at.z));
  let shift = 16u + step / 4u;
  return max(vec3u(1u), (demands * vec4u(256u, 215u, 181u, 152u)[step % 4u] + (1u << shift) - 1u) >> vec3u(shift));
}

// A face's interior vertices and its triangles.
fn countsOf(face: u32, levels: vec3u) -> vec2u {
  if (face >= grid.faceCount || atomicLoad(&work[MARKS + face]) == 0u) {
    return vec2u();
  }
  let legs = vec2u(max(levels.x, max(levels.y, levels.z)), min(levels.x, min(levels.y, levels.z)));
  var gcd = legs;
  while (gcd.y > 0u) {
    gcd = vec2u(gcd.y, gcd.x % gcd.y);
  }
  let twice = (legs.x - 1u) * (legs.y - 1u) + 1u - gcd.x;
  return vec2u(twice / 2u, twice + levels.x + levels.y + levels.z - 2u);
}

// The most that a plane's function reaches on a patch.
fn highest(plane: vec4f, corners: mat3x4f, bulge: f32) -> f32 {
  let values = plane * corners;
  let slope = abs(plane.xyz);
  let scale = max(max(slope.x, slope.y), max(slope.z, 1e-37));
  return max(values.x, max(values.y, values.z)) + bulge * scale * length(slope / scale);
}

@compute @workgroup_size(WORKGROUP)
fn demand(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let face = invocationIndex(id, groups);
  if (face >= arrayLength(&faces)) {
    return;
  }
  let at = face * ${stride}u;
  let origin = vec4f(vector(at + ORIGIN), 1.0);
  let size = scalar(at + SIZE);
  let corners = mat3x4f(origin, origin + vec4f(size * vector(at + CORNER_1), 0.0), origin + vec4f(size * vector(at + CORNER_2), 0.0));
  let estimate = estimates[face];
  var isVisible = true;
  for (var i = 0; i < 6; i++) {
    isVisible &= highest(grid.planes[i], corners, estimate.w) >= 0.0;
  }
  if (isVisible && face < grid.faceCount) {
    atomicStore(&work[MARKS + face], 1u);
    atomicAdd(&work[VISIBLE_FACES], 1u);
  }
  // In view, w is the largest of |x|, |y| and |w|; the others tell how far a face beside or behind the eye is.
  // A face at the eye gets the highest level, unless it is flat.
  var reach = 1e-9 * size;
  for (var i = 0; i < 3; i++) {
    reach = max(reach, -min(highest(grid.reaches[i], corners, estimate.w), highest(-grid.reaches[i], corners, estimate.w)));
  }
  let levels = min(sqrt(estimate.xyz / reach), vec3f(f32(grid.level)));
  // Sags are measured at level 4. Past it, tight bends come to light, and the distance falls only as level^1.5.
  let demands = vec3u(256.0 * min(levels * pow(max(levels / 4.0, vec3f(1.0)), vec3f(1.0 / 3.0)), vec3f(f32(grid.level))));
  let edges = demandsOf(face);
  for (var k = 0; k < 3; k++) {
    atomicMax(&work[edges[k]], demands[k]);
    atomicMax(&work[edges[k] + 1u], u32(isVisible));
  }
}

// Adds up what each step takes beyond level 1. A total can wrap round only after it has been seen to overflow.
@compute @workgroup_size(WORKGROUP)
fn fit(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let face = invocationIndex(id, groups);
  if (face >= arrayLength(&faces)) {
    return;
  }
  let writes = asVector(faces[face].strips) & vec3u(WRITES);
  let room = vec2u(grid.vertexRoom - grid.cornerVertexCount, grid.triangleRoom - atomicLoad(&work[VISIBLE_FACES]));
  for (var step = 0u; step < STEPS; step++) {
    let levels = levelsAt(face, step);
    let counts = countsOf(face, levels);
    let extra = vec2u(counts.x + dot(writes, levels - 1u), max(counts.y, 1u) - 1u);
    if (all(extra == vec2u())) {
      return;
    }
    let before = vec2u(atomicAdd(&work[TOTALS + 2u * step], extra.x), atomicAdd(&work[TOTALS + 2u * step + 1u], extra.y));
    if (any(before + extra > room)) {
      atomicMax(&chosenStep, step + 1u);
    }
  }
}

// Each size goes one place after its item, so that a running sum leaves the starts.
@compute @workgroup_size(WORKGROUP)
fn measure(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let face = invocationIndex(id, groups);
  if (face >= arrayLength(&faces)) {
    return;
  }
  let levels = levelsAt(face, atomicLoad(&chosenStep));
  for (var k = 0; k < 3; k++) {
    let strip = faces[face].strips[k];
    if ((strip & WRITES) != 0u) {
      starts[1u + (strip >> 2u)] = levels[k] - 1u;
    }
  }
  if (face < grid.faceCount) {
    let counts = countsOf(face, levels);
    starts[1u + grid.stripCount + face] = counts.x;
    starts[1u + grid.stripCount + grid.faceCount + face] = counts.y;
  }
  if (face == 0u) {
    starts[0] = grid.cornerVertexCount;
  }
}

// The prefix sum takes two passes over √n blocks, and needs no barrier.
@compute @workgroup_size(WORKGROUP)
fn sumBlocks(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let block = invocationIndex(id, groups);
  let end = min((block + 1u) * grid.blockSize, arrayLength(&starts));
  var sum = 0u;
  for (var i = block * grid.blockSize; i < end; i++) {
    sum += starts[i];
  }
  if (block < grid.blockSize) {
    atomicStore(&work[blockSum(block)], sum);
  }
}

@compute @workgroup_size(WORKGROUP)
fn scanBlocks(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let block = invocationIndex(id, groups);
  let end = min((block + 1u) * grid.blockSize, arrayLength(&starts));
  var sum = 0u;
  for (var i = 0u; i < min(block, grid.blockSize); i++) {
    sum += atomicLoad(&work[blockSum(i)]);
  }
  for (var i = block * grid.blockSize; i < end; i++) {
    sum += starts[i];
    starts[i] = sum;
  }
}

@compute @workgroup_size(WORKGROUP)
fn writeDraws(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let i = invocationIndex(id, groups);
  if (i >= arrayLength(&draws)) {
    return;
  }
  let triangles = grid.stripCount + grid.faceCount;
  let first = starts[triangles + draws[i].firstFace];
  draws[i].indexCount = 3u * (starts[triangles + draws[i].endFace] - first);
  draws[i].firstIndex = 3u * (first - starts[triangles]);
  draws[i].vertexCount = starts[triangles];
}
