// Writes the output vertex of each listed control point. Without a matrix its position and normal keep every bit.

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let point = claim(id, groups);
  if (point == NO_ITEM) {
    return;
  }
  loadPlacement();
  let normal = normalAt(point);
#if ${curvature}
  // 3 × the record that it takes its curvature from, plus its corner there.
  let owner = records[member.ownersAt + point];
  let at = recordOf(owner / 3u);
  let curvature = curvatureAt(loadPatch(at), cornerWeights(owner % 3u), scalar(at + SIZE));
#else
  let curvature = vec2f();
#endif
  placeVertex(firstCorner() + point, vector(member.pointsAt + 6u * point), normal, curvature, loadCarried(point, normal));
}
