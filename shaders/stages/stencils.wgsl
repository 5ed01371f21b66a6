// One batch of a spline's stencils, as `applyStencils` in src/patch/spline/spline.ts.

// For each row and one more: its target, and where its terms start. Each term is then a source, and the bits of a weight.
var<storage, read> stencils: array<vec2u>;
var<storage, read_write> splinePoints: array<array<f32, 3>>;

fn splinePointAt(i: u32) -> vec3f {
  let p = splinePoints[i];
  return vec3f(p[0], p[1], p[2]);
}

@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  let index = invocationIndex(id, groups);
  if (index + 1u >= stencils[0].y) {
    return;
  }
  let row = stencils[index];
  let end = stencils[index + 1u].y;
  let first = splinePointAt(stencils[row.y].x);
  var sum = vec3f();
  for (var i = row.y + 1u; i < end; i++) {
    let term = stencils[i];
    sum += bitcast<f32>(term.y) * (splinePointAt(term.x) - first);
  }
  sum += first;
  splinePoints[row.x] = array(sum.x, sum.y, sum.z);
}
