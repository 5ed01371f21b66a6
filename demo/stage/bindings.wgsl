// What surface.wgsl reads, and its entry points. glsl.ts has the same for WebGL.

@group(0) @binding(0) var<uniform> look: Look;
@group(0) @binding(1) var<storage, read> vertices: array<f32>;
@group(0) @binding(2) var<storage, read> indices: array<u32>;
@group(0) @binding(3) var<storage, read> faceColours: array<u32>;
@group(0) @binding(4) var colourMap: texture_2d<f32>;
@group(0) @binding(5) var glowMap: texture_2d<f32>;
@group(0) @binding(6) var normalMap: texture_2d<f32>;
@group(0) @binding(7) var blending: sampler;

fn floatAt(at: u32) -> f32 {
  return vertices[at];
}

fn indexAt(at: u32) -> u32 {
  return indices[at];
}

fn faceColourAt(face: u32) -> u32 {
  return faceColours[face];
}

@vertex
fn vertex(@builtin(vertex_index) i: u32) -> Point {
  return place(i);
}

@fragment
fn fragment(point: Point, @builtin(front_facing) isFront: bool) -> @location(0) vec4f {
  return shade(point, isFront);
}
