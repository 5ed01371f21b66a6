// Chooses a level for each edge from a camera, and fills `starts`. The entry points run in order.
// An edge takes the most that its faces ask, seen or not, so culling changes nothing in view and opens no crack.

// When the output would not fit, every level is divided by 2^(step / STEPS_TO_HALVE), for the least step that does.
// src/backend/gpu/lowering.ts has the same numbers.
const STEPS = 41u;
const STEPS_TO_HALVE = 4u;
// With fractional spacing the last step is then taken only in part. Steps are counted in these parts.
const FINE_STEPS = 32u;
const COARSE = 0u;
const FINE = 1u;
// Demands and the steps' factors have this many bits after the point, so that every pass rounds them alike.
const FRACTION_BITS = 8u;
const FIXED_ONE = f32(1u << FRACTION_BITS);
const STEP_FACTORS = vec4u(round(FIXED_ONE * exp2(-vec4f(0.0, 1.0, 2.0, 3.0) / f32(STEPS_TO_HALVE))));
const STEP_DROPS = STEP_FACTORS - vec4u(STEP_FACTORS.yzw, STEP_FACTORS.x / 2u);

// A face at the eye counts as this far from it, over its size. It gets the highest level, unless it is flat.
const LEAST_REACH = 1e-9;

// With fractional spacing, fans join a face's coarser sides to its grid, and their edges span more than a segment.
const FAN_ROOM = select(1.0, 1.3, ${fractional});

// Demands past the highest level stay apart, within this share of it, or they would all be lowered in one large jump.
const PAST_TOP = 0.125;

// Places in the tally. src/backend/gpu/lowering.ts says what it holds.
const VISIBLE_FACES = 0u;
const TOTALS = 1u;
const MARKS = 147u;

// A view in the coordinates of one member's records. src/backend/gpu/camera.ts says what its rows are.
struct View {
  reaches: array<vec4f, 3>,
  planes: array<vec4f, 6>,
}

var<storage, read> views: array<View>;
var<storage, read_write> tally: array<atomic<u32>>;
// What the coarse and the fine search found. All chunks share it, so that they meet.
var<storage, read_write> chosenSteps: array<atomic<u32>, 2>;

// The mark of a strip or a face. An edge's demand follows that of its first strip.
fn markOf(item: u32) -> u32 {
  return MARKS + 2u * slotOf(item);
}

fn demandsOf(face: u32) -> vec3u {
  let s = stripsOf(codesOf(face));
  return vec3u(markOf(edgeOf(s.x)), markOf(edgeOf(s.y)), markOf(edgeOf(s.z)));
}

fn demandAt(at: u32) -> u32 {
  return atomicLoad(&tally[at]) * atomicLoad(&tally[at + 1u]);
}

// In fixed point.
fn levelsAt(face: u32, fineStep: u32) -> vec3u {
  let at = demandsOf(face);
  let demands = vec3u(demandAt(at.x), demandAt(at.y), demandAt(at.z));
  let step = fineStep / FINE_STEPS;
  let factor = FINE_STEPS * STEP_FACTORS[step % STEPS_TO_HALVE] - (fineStep % FINE_STEPS) * STEP_DROPS[step % STEPS_TO_HALVE];
  let shift = FRACTION_BITS + firstLeadingBit(FINE_STEPS) + step / STEPS_TO_HALVE;
  let lowered = (demands * factor + (1u << shift) - 1u) >> vec3u(shift);
  return clamp(lowered, vec3u(1u << FRACTION_BITS), vec3u(grid.level << FRACTION_BITS));
}

fn segmentsOf(levels: vec3u) -> vec3u {
  return (levels + (1u << FRACTION_BITS) - 1u) >> vec3u(FRACTION_BITS);
}

// A face's interior vertices and its triangles.
fn countsOf(face: u32, levels: vec3u) -> vec2u {
  if (face >= member.faceCount || atomicLoad(&tally[markOf(member.stripCount + face)]) == 0u) {
    return vec2u();
  }
  let n = segmentsOf(levels);
#if ${fractional}
  let legs = vec2u(u32(ceil(innerLevel(vec3f(levels) / FIXED_ONE))));
#else
  let legs = vec2u(max(n.x, max(n.y, n.z)), min(n.x, min(n.y, n.z)));
#endif
  var gcd = legs;
  while (gcd.y > 0u) {
    gcd = vec2u(gcd.y, gcd.x % gcd.y);
  }
  let twice = (legs.x - 1u) * (legs.y - 1u) + 1u - gcd.x;
  return vec2u(twice / 2u, twice + n.x + n.y + n.z - 2u);
}

// The most that a plane's function reaches on a patch.
fn highest(plane: vec4f, corners: mat3x4f, bulge: f32) -> f32 {
  let values = plane * corners;
  let slope = abs(plane.xyz);
  let scale = max(largestOf(slope), TINY);
  return largestOf(values) + bulge * scale * length(slope / scale);
}

// For a face that may be displaced by `height`. Returns the distance that spans the pixel error, and the highest level asked.
fn askLevels(face: u32, height: f32) -> vec2f {
  let at = recordOf(face);
  let origin = vec4f(vector(at + ORIGIN), 1.0);
  let size = scalar(at + SIZE);
  let corners = mat3x4f(origin, origin + vec4f(size * vector(at + CORNER_1), 0.0), origin + vec4f(size * vector(at + CORNER_2), 0.0));
  let estimate = quadruple(estimateAt(face));
  let bulge = size * estimate.w + height;
  var isVisible = false;
  var reach = 1.0 / TINY;
  for (var v = memberIndex * grid.viewCount; v < (memberIndex + 1u) * grid.viewCount; v++) {
    var isInView = true;
    for (var i = 0; i < 6; i++) {
      isInView &= highest(views[v].planes[i], corners, bulge) >= 0.0;
    }
    // In view, w is the largest of |x|, |y| and |w|; the others tell how far a face beside or behind the eye is.
    var farthest = LEAST_REACH * size;
    for (var i = 0; i < 3; i++) {
      let row = views[v].reaches[i];
      farthest = max(farthest, -min(highest(row, corners, bulge), highest(-row, corners, bulge)));
    }
    isVisible |= isInView;
    reach = min(reach, farthest);
  }
  if (isVisible && face < member.faceCount) {
    atomicStore(&tally[markOf(member.stripCount + face)], 1u);
    atomicAdd(&tally[VISIBLE_FACES], 1u);
  }
  let needs = sqrt(size * estimate.xyz / reach);
  let levels = min(FAN_ROOM * needs, vec3f(largestOf(needs)));
  // Sags are measured at the trial level. Past it, tight bends come to light, and the distance falls only as level^1.5.
  let wanted = levels * pow(max(levels / f32(TRIAL), vec3f(1.0)), vec3f(1.0 / 3.0));
  let top = vec3f(f32(grid.level));
  let demands = vec3u(FIXED_ONE * min(wanted, top + PAST_TOP * top * (1.0 - top / max(wanted, top))));
  let edges = demandsOf(face);
  for (var k = 0; k < 3; k++) {
    atomicMax(&tally[edges[k]], u32(isVisible));
    atomicMax(&tally[edges[k] + 1u], demands[k]);
  }
  return vec2f(reach, largestOf(vec3f(demands)) / FIXED_ONE);
}

@compute @workgroup_size(WORKGROUP)
fn demand(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let face = claim(id, groups);
  if (face != NO_ITEM) {
    askLevels(face, 0.0);
  }
}

// Adds up what each of `count` steps takes beyond level 1, and raises a chosen step past those that do not fit.
// A total can wrap round only after it has been seen to overflow.
fn trySteps(face: u32, search: u32, first: u32, stride: u32, count: u32) {
  if (face == NO_ITEM) {
    return;
  }
  let writes = codesOf(face) & vec3u(WRITES);
  let room = vec2u(grid.vertexRoom, grid.triangleRoom - atomicLoad(&tally[VISIBLE_FACES]));
  for (var i = 0u; i < count; i++) {
    let levels = levelsAt(face, first + i * stride);
    let counts = countsOf(face, levels);
    let extra = vec2u(counts.x + dot(writes, segmentsOf(levels) - 1u), max(counts.y, 1u) - 1u);
    if (all(extra == vec2u())) {
      return;
    }
    let at = TOTALS + 2u * (search * STEPS + i);
    let before = vec2u(atomicAdd(&tally[at], extra.x), atomicAdd(&tally[at + 1u], extra.y));
    if (any(before + extra > room)) {
      atomicMax(&chosenSteps[search], first + (i + 1u) * stride);
    }
  }
}

@compute @workgroup_size(WORKGROUP)
fn fit(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  trySteps(claim(id, groups), COARSE, 0u, FINE_STEPS, STEPS);
}

@compute @workgroup_size(WORKGROUP)
fn refit(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let fitting = atomicLoad(&chosenSteps[COARSE]);
  trySteps(claim(id, groups), FINE, fitting - FINE_STEPS, 1u, min(fitting, FINE_STEPS));
}

// Each size goes one place after its item, so that a running sum leaves the starts.
@compute @workgroup_size(WORKGROUP)
fn measure(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let face = claim(id, groups);
  if (face == NO_ITEM) {
    return;
  }
  let levels = levelsAt(face, atomicLoad(&chosenSteps[select(COARSE, FINE, ${fractional})]));
  let codes = codesOf(face);
  for (var k = 0; k < 3; k++) {
    if ((codes[k] & WRITES) != 0u) {
      starts[slotOf(stripsOf(codes)[k]) + 1u] = segmentsOf(levels)[k] - 1u;
#if ${fractional}
      starts[grid.startCount + slotOf(stripsOf(codes)[k])] = bitcast<u32>(f32(levels[k]) / FIXED_ONE);
#endif
    }
  }
  if (face < member.faceCount) {
    let counts = countsOf(face, levels);
    starts[slotOf(member.stripCount + face) + 1u] = counts.x;
    starts[grid.firstTriangles + member.firstFace + face + 1u] = counts.y;
  }
  if (face == 0u) {
    starts[slotOf(0u)] = member.cornerVertexCount;
  }
}

// The prefix sum takes two passes over √n blocks, and needs no barrier.
@compute @workgroup_size(WORKGROUP)
fn sumBlocks(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let block = invocationIndex(id, groups);
  let end = min((block + 1u) * grid.blockSize, grid.startCount);
  var sum = 0u;
  for (var i = block * grid.blockSize; i < end; i++) {
    sum += starts[i];
  }
  if (block < grid.blockSize) {
    atomicStore(&tally[markOf(grid.firstTriangles) + block], sum);
  }
}

@compute @workgroup_size(WORKGROUP)
fn scanBlocks(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let block = invocationIndex(id, groups);
  let end = min((block + 1u) * grid.blockSize, grid.startCount);
  var sum = 0u;
  for (var i = 0u; i < min(block, grid.blockSize); i++) {
    sum += atomicLoad(&tally[markOf(grid.firstTriangles) + i]);
  }
  for (var i = block * grid.blockSize; i < end; i++) {
    sum += starts[i];
    starts[i] = sum;
  }
}
