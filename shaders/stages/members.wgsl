// Finds an invocation's member and its item there, such as a face. src/backend/gpu/tables.ts writes these structs.

// One tessellation of all members.
struct Grid {
  // Rounded up. With a camera, the highest.
  level: u32,
  realLevel: f32,
  // The words of each output's binding that come before the output.
  vertexShift: u32,
  indexShift: u32,
  // Of `starts`: where those of the triangles begin, and how many there are in all.
  firstTriangles: u32,
  startCount: u32,
  // The rest is for a camera. The room for vertices leaves out the corner vertices.
  vertexRoom: u32,
  triangleRoom: u32,
  blockSize: u32,
  viewCount: u32,
}

// A surface in one place. All the members of one surface have the same addresses.
struct Member {
  // Addresses in the heap, which kernels know as `records`. src/backend/gpu/resident.ts says what lies at each.
  recordsAt: u32,
  sidesAt: u32,
  originalsAt: u32,
  ownersAt: u32,
  attributesAt: u32,
  estimatesAt: u32,
  pointsAt: u32,
  recordStride: u32,
  cornerVertexCount: u32,
  edgeCount: u32,
  stripCount: u32,
  faceCount: u32,
  // Its first place in `starts`, or with one level for all edges its first vertex.
  firstStart: u32,
  firstFace: u32,
  number: u32,
  // 1 if its matrix mirrors, and 2 more if its spacing is graded.
  flags: u32,
}

struct Instance {
  own: Member,
  // The rows of its matrix.
  placement: mat3x4f,
}

// Some items of one member: those in the heap at `list`, or if that is 0 all from the first on.
struct Run {
  first: u32,
  owner: u32,
  list: u32,
}

// What one dispatch does. After its runs come the portions that `spill` adds.
struct Work {
  spilled: atomic<u32>,
  itemCount: u32,
  // Work that is too long for one submission comes in slices, each of which takes every so many items.
  slice: u32,
  sliceCount: u32,
  runCount: u32,
  runs: array<Run>,
}

var<uniform> grid: Grid;
#if ${solo}
var<storage, read> members: array<Instance, 1>;
#else
var<storage, read> members: array<Instance>;
#endif
var<storage, read_write> work: Work;

const NO_ITEM = 0xffffffffu;
// The most samples or triangles of a face that one team of LANES invocations takes.
const PORTION = ${portion}u;

// What the invocation works on.
var<private> member: Member;
var<private> memberIndex: u32;
var<private> lane: u32;
var<private> portion: u32;

// Enters the member of an item of the work or of a spilled portion, and gives the item's number there.
fn itemAt(index: u32, isSpilled: bool) -> u32 {
  let item = index * work.sliceCount + work.slice;
#if ${solo}
  let run = work.runs[select(0u, 1u + index, isSpilled)];
#else
  var low = 0u;
  for (var span = work.runCount; span > 1u; span -= span >> 1u) {
    let middle = low + (span >> 1u);
    low = select(low, middle, work.runs[middle].first <= item);
  }
  let run = work.runs[select(low, work.runCount + index, isSpilled)];
  memberIndex = run.owner;
#endif
  member = members[memberIndex].own;
  firstRecord = member.recordsAt;
  if (isSpilled) {
    portion = run.list;
    return select(NO_ITEM, run.first, index < atomicLoad(&work.spilled));
  }
  let place = item - run.first;
  return select(NO_ITEM, select(records[run.list + place], place, run.list == 0u), item < work.itemCount);
}

fn claim(id: vec3u, groups: vec3u) -> u32 {
  let index = invocationIndex(id, groups);
  lane = index % LANES;
  // The dispatch of the spilled portions is known by its depth.
  return itemAt(index / LANES, groups.z > 1u);
}

// Leaves all but the first portion of a large face to a second dispatch, and says how many portions there are.
// A driver may end a long loop in silence, as llvmpipe does, or reset the device.
fn spill(face: u32, size: u32) -> u32 {
  let count = (size + PORTION - 1u) / PORTION;
  if (count > 1u && portion + lane == 0u) {
    let before = work.runCount + atomicAdd(&work.spilled, count - 1u) - 1u;
    for (var i = 1u; i < count; i++) {
      work.runs[before + i] = Run(face, memberIndex, i);
    }
  }
  return count;
}

fn recordOf(face: u32) -> u32 {
  return member.recordsAt + face * member.recordStride;
}

fn wordsAt(at: u32) -> vec3u {
  return vec3u(records[at], records[at + 1u], records[at + 2u]);
}

// The control point at each corner, whose number is also that of its output vertex in the member.
fn pointsOf(face: u32) -> vec3u {
  return wordsAt(member.sidesAt + 6u * face);
}

// Each side's strip and flags.
fn codesOf(face: u32) -> vec3u {
  return wordsAt(member.sidesAt + 6u * face + 3u);
}

fn stripsOf(codes: vec3u) -> vec3u {
  return codes >> vec3u(FLAG_BITS);
}

// How a patch differs from its flat face, in the record's frame. At level n, the triangles along each side are about
// x, y and z over n² from the patch, and w is how far the patch gets from the face. All zeros: not yet estimated.
fn estimateAt(face: u32) -> u32 {
  return member.estimatesAt + 4u * face;
}
