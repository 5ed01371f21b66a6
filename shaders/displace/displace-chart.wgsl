// Reads how a member is displaced. The fields' offsets come from src/backend/gpu/extras/displace/schemas.ts.

var<storage, read_write> chart: array<u32>;

const TEXEL_SHARE = ${texelShare};
// The flags of a vertex or an edge, which are the low bits of a face's joints and sides.
const SLIDES = ${slides}u;
const SHARED = ${shared}u;
const JOIN_BITS = ${joinBits}u;

fn chartScalar(at: u32) -> f32 {
  return bitcast<f32>(chart[at]);
}

fn chartPair(at: u32) -> vec2f {
  return vec2f(chartScalar(at), chartScalar(at + 1u));
}

fn chartVector(at: u32) -> vec3f {
  return vec3f(chartPair(at), chartScalar(at + 2u));
}

fn chartWords(at: u32) -> vec3u {
  return vec3u(chart[at], chart[at + 1u], chart[at + 2u]);
}

// The address of a field of the member's entry.
fn entryField(field: u32) -> u32 {
  return ENTRY_STRIDE * memberIndex + field;
}

fn chartFace(face: u32) -> u32 {
  return chart[entryField(FACES_AT)] + face * chart[entryField(FACE_STRIDE)];
}

fn layerOf(face: u32) -> u32 {
  return chart[entryField(LAYERS_AT)] + LAYER_STRIDE * chart[chartFace(face) + FACE_SLOT];
}

fn jointAt(joint: u32) -> u32 {
  return chart[entryField(JOINTS_AT)] + JOINT_STRIDE * joint;
}

fn jointsOf(face: u32) -> vec3u {
  return chartWords(chartFace(face) + FACE_JOINTS) >> vec3u(JOIN_BITS);
}

fn cornerUv(face: u32, k: u32) -> vec2f {
  return chartPair(chartFace(face) + FACE_UVS + 2u * k);
}

// The UVs at a point, less those of the face's first corner, so that their differences keep their digits.
fn uvOffset(face: u32, w: vec3f) -> vec2f {
  var offset = w.y * (cornerUv(face, 1u) - cornerUv(face, 0u)) + w.z * (cornerUv(face, 2u) - cornerUv(face, 0u));
  if (chart[entryField(FACE_STRIDE)] > FACE_UVS + ${linearUvs}u) {
    let sides = w * w.yzx;
    offset += mat3x2f(cornerUv(face, 3u), cornerUv(face, 5u), cornerUv(face, 7u)) * (sides * w);
    offset += mat3x2f(cornerUv(face, 4u), cornerUv(face, 6u), cornerUv(face, 8u)) * (sides * w.yzx);
    offset += cornerUv(face, 9u) * sides.x * w.z;
  }
  return offset;
}

fn transformOf(layer: u32) -> mat2x2f {
  return mat2x2f(chartPair(layer + MAP_TRANSFORM), chartPair(layer + MAP_TRANSFORM + 2u));
}

fn mapSize(layer: u32) -> vec2u {
  return chartWords(layer + MAP_SIZE).xy;
}

fn hasMap(layer: u32) -> bool {
  return chart[layer + MAP_MIP_COUNT] > 0u;
}

fn isDisplaced(layer: u32) -> bool {
  return hasMap(layer) || chart[layer + LAYER_FUNCTION] > 0u;
}

// The longest side of a face on its map, in texels.
fn texelsOf(face: u32) -> f32 {
  let layer = layerOf(face);
  let size = vec2f(mapSize(layer));
  let first = size * (transformOf(layer) * (cornerUv(face, 1u) - cornerUv(face, 0u)));
  let second = size * (transformOf(layer) * (cornerUv(face, 2u) - cornerUv(face, 0u)));
  return max(max(length(first), length(second)), distance(first, second));
}
