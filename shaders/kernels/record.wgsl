// What every kernel reads its record with. The offsets of its fields come from its schema: see src/patch/schema.ts.

struct Sample {
  position: vec3f,
  normal: vec3f,
}

// Set where it is known on compiling that a sample lies on a side of its face, so that a kernel may take a short cut.
var<private> isOnSide: bool;
// Where the records of the surface in hand start, for a kernel whose records hold addresses.
var<private> firstRecord: u32;

// The records share their buffer with lists of whole numbers, which as floats could be flushed to zero.
#if ${writable}
var<storage, read_write> records: array<u32>;

fn storeVector(i: u32, v: vec3f) {
  records[i] = bitcast<u32>(v.x);
  records[i + 1u] = bitcast<u32>(v.y);
  records[i + 2u] = bitcast<u32>(v.z);
}
#else
var<storage, read> records: array<u32>;
#endif

fn scalar(i: u32) -> f32 {
  return bitcast<f32>(records[i]);
}

fn pair(i: u32) -> vec2f {
  return vec2f(scalar(i), scalar(i + 1u));
}

fn vector(i: u32) -> vec3f {
  return vec3f(pair(i), scalar(i + 2u));
}

fn quadruple(i: u32) -> vec4f {
  return vec4f(vector(i), scalar(i + 3u));
}
