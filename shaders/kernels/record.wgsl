// What every kernel reads its record with. The offsets of its fields come from its schema: see src/patch/schema.ts.

struct Sample {
  position: vec3f,
  normal: vec3f,
}

// Set where it is known on compiling that a sample lies on a side of its face, so that a kernel may take a short cut.
var<private> isOnSide: bool;

#if ${writable}
@group(0) @binding(0) var<storage, read_write> records: array<f32>;
#else
@group(0) @binding(0) var<storage, read> records: array<f32>;
#endif

fn scalar(i: u32) -> f32 {
  return records[i];
}

fn pair(i: u32) -> vec2f {
  return vec2f(records[i], records[i + 1u]);
}

fn vector(i: u32) -> vec3f {
  return vec3f(records[i], records[i + 1u], records[i + 2u]);
}

fn quadruple(i: u32) -> vec4f {
  return vec4f(records[i], records[i + 1u], records[i + 2u], records[i + 3u]);
}
