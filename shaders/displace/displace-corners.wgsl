// Writes the corner vertices that each listed face owns. Their positions are their joints', bit for bit.

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let face = claim(id, groups);
  if (face == NO_ITEM) {
    return;
  }
  loadPlacement();
  enterFace(face);
  let surface = loadPatch(recordOf(face));
  for (var owned = chart[chartFace(face) + FACE_OWNED]; owned > 0u; owned &= owned - 1u) {
    let k = firstTrailingBit(owned);
    let point = pointsOf(face)[k];
    let normal = normalAt(point);
    let vertex = firstCorner() + point;
    displaceVertex(surface, vertex, cornerWeights(k), vector(member.pointsAt + 6u * point), normal, loadCarried(point, normal));
    let position = chartWords(jointAt(jointsOf(face)[k]) + JOINT_POSITION);
    let at = grid.vertexShift + ${vertexStride}u * vertex + ${position}u;
    vertices[at] = position.x;
    vertices[at + 1u] = position.y;
    vertices[at + 2u] = position.z;
  }
}
