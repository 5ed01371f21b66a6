// Writes the output vertex of each listed control point. Its position and normal are only copied, so they keep every bit.

@group(0) @binding(${positionsSlot}) var<storage, read> pointPositions: array<array<f32, 3>>;
#if ${curvature}
// Per point: 3 × the record that it takes its curvature from, plus its corner there.
@group(0) @binding(${ownersSlot}) var<storage, read> owners: array<u32>;
#endif

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let index = invocationIndex(id, groups);
  if (index >= arrayLength(&workList)) {
    return;
  }
  let point = workList[index];
  let normal = asPoint(pointNormals[point]);
#if ${curvature}
  let owner = owners[point];
  let at = (owner / 3u) * ${stride}u;
  let curvature = curvatureAt(loadPatch(at), cornerWeights(owner % 3u), scalar(at + SIZE));
#else
  let curvature = vec2f();
#endif
  storeVertex(point, asPoint(pointPositions[point]), normal, curvature, loadCarried(point, normal));
}
