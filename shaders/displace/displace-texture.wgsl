// Makes one mip of a texture's pyramid: the first from the texture, and any other from the one before.

struct Reduction {
  size: vec2u,
  // Zero for the first.
  finerSize: vec2u,
  at: u32,
  finerAt: u32,
}

@group(0) @binding(0) var<storage, read_write> heights: array<f32>;
@group(0) @binding(1) var<uniform> reduction: Reduction;
@group(0) @binding(2) var heightTexture: texture_2d<f32>;

@compute @workgroup_size(${tile}, ${tile})
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (any(id.xy >= reduction.size)) {
    return;
  }
  var value = 0.0;
  if (reduction.finerSize.x == 0u) {
    value = finiteOr(textureLoad(heightTexture, id.xy, 0).x, 0.0);
  } else {
    for (var quarter = 0u; quarter < 4u; quarter++) {
      let centre = vec2f(id.xy) + 0.25 + 0.5 * vec2f(vec2u(quarter & 1u, quarter >> 1u));
      value += 0.25 * bilinear(reduction.finerAt, reduction.finerSize, centre / vec2f(reduction.size), vec2u(CLAMP_MAP));
    }
  }
  heights[reduction.at + id.y * reduction.size.x + id.x] = value;
}
