// In place of `demand` of shaders/stages/camera.wgsl, which it follows: a face's height counts for culling, and its detail
// for its levels.

// A slide adds up to this many times the height: the mitre, less the normal.
const SLIDE_ROOM = f32(${mitreLimit}) + 1.0;
// Of a texture or a function, samples this many times the pixel error apart show all that can be seen.
const SEEN_SPACING = 8.0;

// As in src/sample/displace/detail.ts.
fn spacingWithin(errorsAt: u32, limit: f32) -> f32 {
  var last = vec2f();
  for (var mip = 0u; mip < ${mipCount}u; mip++) {
    let next = vec2f(f32(1u << mip) / TEXEL_SHARE, chartScalar(errorsAt + mip));
    if (next.y > limit) {
      return mix(last.x, next.x, (limit - last.y) / (next.y - last.y));
    }
    last = next;
  }
  return 1.0 / TINY;
}

// The level at which a face's displacement is within `reach` of its triangles.
fn detailLevel(face: u32, reach: f32) -> f32 {
  let layer = layerOf(face);
  let spacing = chartScalar(layer + LAYER_SPACING);
  if (spacing > 0.0) {
    // A displacement that is lower than the error needs no samples, and it gets them all by twice that.
    let share = saturate(chartScalar(layer + LAYER_HEIGHT) / reach - 1.0);
    return share * scalar(recordOf(face) + SIZE) / max(spacing, SEEN_SPACING * reach);
  }
  let limit = reach / max(abs(chartScalar(layer + LAYER_SCALE)), reach * LEAST_SQUARE);
  return texelsOf(face) / max(spacingWithin(chart[entryField(ERRORS_AT)] + ${mipCount}u * face, limit), LEAST_SQUARE);
}

@compute @workgroup_size(WORKGROUP)
fn demandDisplaced(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let face = claim(id, groups);
  if (face == NO_ITEM) {
    return;
  }
  let isPlain = chart[entryField(FACES_AT)] == 0u;
  let height = chartScalar(entryField(ENTRY_HEIGHT));
  let slides = any((chartWords(chartFace(face) + FACE_JOINTS) & vec3u(SLIDES)) != vec3u());
  let asked = askLevels(face, height * select(1.0, SLIDE_ROOM, slides));
  if (isPlain) {
    return;
  }
  let reach = asked.x;
  var level = min(asked.y, f32(grid.level));
  if (isDisplaced(layerOf(face))) {
    // An arc that is moved outwards by its own radius has twice the sag.
    let curvature = 8.0 * largestOf(vector(estimateAt(face))) / scalar(recordOf(face) + SIZE);
    level = max(level * sqrt(1.0 + chartScalar(layerOf(face) + LAYER_HEIGHT) * curvature), detailLevel(face, reach));
    level = min(level, f32(grid.level));
    let edges = demandsOf(face);
    for (var k = 0; k < 3; k++) {
      atomicMax(&tally[edges[k] + 1u], u32(FIXED_ONE * level));
    }
  }
  chart[chart[entryField(LEVELS_AT)] + face] = bitcast<u32>(level);
}
