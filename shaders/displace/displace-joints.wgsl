// Works out the joint of each vertex of the net, as src/sample/displace/joints.ts does. No kernel is compiled with it,
// so every copy of a vertex, in every chunk, gets the same position.

const MITRE_LIMIT = f32(${mitreLimit});
const MITRE_DAMPING = ${mitreDamping};
const MITRE_STEPS = ${mitreSteps}u;

#if ${camera}
var<storage, read> chosenSteps: array<u32, 2>;
#endif

// The level that a face's map is filtered for. A camera's is not rounded, and does not drop when a face is culled.
fn faceLevel(face: u32) -> f32 {
  let at = chart[entryField(LEVELS_AT)];
  let level = select(grid.realLevel, chartScalar(at + face), at > 0u);
#if ${camera}
  // As `levelScaleAt` in src/backend/gpu/lowering.ts.
  let steps = f32(select(chosenSteps[0], chosenSteps[1], chosenSteps[1] > 0u)) / f32(${fineSteps});
  let halvings = 1.0 / f32(${stepsToHalve});
  return max(1.0, level * exp2(-floor(steps) * halvings) * mix(1.0, exp2(-halvings), fract(steps)));
#else
  return level;
#endif
}

// `normals` is the mean of n nᵀ over the corners, and `mean` that of n.
fn mitre(normals: mat3x3f, mean: vec3f) -> vec3f {
  let m = normals + MITRE_DAMPING * mat3x3f(cornerWeights(0u), cornerWeights(1u), cornerWeights(2u));
  let cofactors = mat3x3f(cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1]));
  var direction = vec3f();
  for (var i = 0u; i < MITRE_STEPS; i++) {
    direction = cofactors * (mean + MITRE_DAMPING * direction) / dot(m[0], cofactors[0]);
  }
  return direction * (MITRE_LIMIT / max(length(direction), MITRE_LIMIT));
}

fn storeInJoint(at: u32, v: vec3f) {
  chart[at] = bitcast<u32>(v.x);
  chart[at + 1u] = bitcast<u32>(v.y);
  chart[at + 2u] = bitcast<u32>(v.z);
}

fn pointOfCorner(h: u32) -> u32 {
  return member.pointsAt + 6u * pointsOf(h / 3u)[h % 3u];
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let joint = claim(id, groups);
  if (joint == NO_ITEM) {
    return;
  }
  // A ring lists the corners at a vertex: twice the half-edge, plus 1 if its height counts.
  let rings = chart[entryField(RINGS_AT)];
  let ring = rings + chartWords(rings + joint).xy;
  let first = chart[ring.x] >> 1u;
  let flags = chart[chartFace(first / 3u) + FACE_JOINTS + first % 3u];
  let point = vector(pointOfCorner(first));
  var spacing = vec2f(1.0 / TINY);
  var normals = mat3x3f();
  var mean = vec3f();
  for (var i = ring.x; i < ring.y; i++) {
    let h = chart[i] >> 1u;
    let own = vec2f(texelsOf(h / 3u), scalar(recordOf(h / 3u) + SIZE)) / faceLevel(h / 3u);
    spacing = select(spacing, min(spacing, own), vec2(hasMap(layerOf(h / 3u)), true));
    let n = vector(pointOfCorner(h) + 3u);
    normals += mat3x3f(n * n.x, n * n.y, n * n.z);
    mean += n;
  }
  spacing = select(spacing, vec2f(), vec2((flags & SHARED) != 0u || spacing.x == 1.0 / TINY, (flags & SHARED) != 0u));
  var sum = vec2f();
  for (var i = ring.x; i < ring.y; i++) {
    if ((chart[i] & 1u) == 1u) {
      let h = chart[i] >> 1u;
      let layer = layerOf(h / 3u);
      sum += vec2f(heightAt(layer, onMap(layer, cornerUv(h / 3u, h % 3u)), point, spacing), 1.0);
    }
  }
  var direction = vector(pointOfCorner(first) + 3u);
  if ((flags & SHARED) != 0u) {
    direction = chartVector(chart[entryField(DIRECTIONS_AT)] + 3u * joint);
  } else if ((flags & SLIDES) != 0u) {
    let share = 1.0 / f32(ring.y - ring.x);
    direction = mitre(normals * share, mean * share);
  }
  // At the rim of a piece, where nothing is written, no corner may count.
  var position = point + sum.x / max(sum.y, 1.0) * direction;
#if ${placed}
  position = vec4f(position, 1.0) * members[memberIndex].placement;
#endif
  // The direction then takes the place of the third number.
  storeInJoint(jointAt(joint) + JOINT_SPACING, vec3f(spacing, 0.0));
  storeInJoint(jointAt(joint) + JOINT_DIRECTION, direction);
  storeInJoint(jointAt(joint) + JOINT_POSITION, position);
}
