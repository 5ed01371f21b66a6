// Completes shaders/stages/borders.wgsl: how far a point of a shared border moves, from numbers that both tiles have.

// t is measured along the border's curve.
fn borderOffset(strip: u32, isReversed: bool, t: f32, position: vec3f) -> vec3f {
  let h = chart[chart[entryField(STRIPS_AT)] + strip];
  let face = h / 3u;
  let corners = vec2u(h, h + 1u) % 3u;
  let ends = select(corners, corners.yx, isReversed);
  let joints = jointsOf(face);
  let direction = mix(chartVector(jointAt(joints[ends.x]) + JOINT_DIRECTION), chartVector(jointAt(joints[ends.y]) + JOINT_DIRECTION), t);
  let place = onMap(layerOf(face), mix(cornerUv(face, ends.x), cornerUv(face, ends.y), t));
  return heightAt(layerOf(face), place, position, vec2f()) * unit(direction, vec3f());
}
