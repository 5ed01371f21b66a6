// Writes the triangles of faces whose sides have fractional levels of their own. An invocation takes whole rows.

// The output vertex that stands for a point of a face's grid.
fn onGrid(face: u32, rulers: Rulers, firstInterior: u32, row: u32, column: u32) -> u32 {
  if (column > 0u && column < row && row < rulers.rows) {
    return firstInterior + (((row - 1u) * (row - 2u)) >> 1u) + column - 1u;
  }
  let k = select(select(2u, 1u, row == rulers.rows), 0u, column == 0u);
  let step = onRuler(rulers, k, vec3u(row, column, rulers.rows - row)[k]);
  let segments = rulers.segments[k];
  if (step == 0u || step == segments) {
    return firstCorner() + pointsOf(face)[(k + min(step, 1u)) % 3u];
  }
  let codes = codesOf(face);
  return startOf(stripsOf(codes)[k]) + select(step, segments - step, (codes[k] & REVERSED) != 0u) - 1u;
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let face = claim(id, groups);
  if (face == NO_ITEM || trianglesOf(face) == 0u) {
    return;
  }
  let portions = spill(face, trianglesOf(face));
  let rulers = rulersOf(codesOf(face));
  let firstInterior = startOf(member.stripCount + face);
  let first = triangleStart(member.firstFace + face);
  let rows = min(rulers.rows, arrayLength(&indices));
  for (var above = portion * LANES + lane; above < rows; above += portions * LANES) {
    // The rows above have lost a triangle for each segment that their two sides lack. Both can take the apex's only once.
    let lost = 2u * above + onRuler(rulers, 2u, rulers.rows - above) - rulers.segments.z - onRuler(rulers, 0u, above);
    var out = first + max(above * above, lost) - lost;
    var top = onGrid(face, rulers, firstInterior, above, 0u);
    var bottom = onGrid(face, rulers, firstInterior, above + 1u, 0u);
    // Upright and inverted triangles take turns.
    for (var t = 0u; t <= 2u * above; t++) {
      let isUpright = (t & 1u) == 0u;
      let next = onGrid(face, rulers, firstInterior, above + u32(isUpright), (t >> 1u) + 1u);
      if (top != bottom && next != top && next != bottom) {
        storeTriangle(out, top, bottom, next, false);
        out++;
      }
      top = select(next, top, isUpright);
      bottom = select(bottom, next, isUpright);
    }
  }
}
