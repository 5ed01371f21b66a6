// Displaces the points of one face, as src/backend/cpu/displace-face.ts does. It follows a kernel and its derivatives.

const WEIGHT_STEP = ${weightStep};
const LEAST_STEP = ${leastStep};
const LEAST_AREA = ${leastArea};
const SLIDE_REACH = f32(${slideReach});

struct DisplacedFace {
  face: u32,
  layer: u32,
  size: f32,
  // By corner: the spacing in texels and as a length, and what takes its normal to its joint's direction.
  spacings: mat3x2f,
  slides: mat3x3f,
  cornersSlide: vec3<bool>,
  // By side.
  lengths: vec3f,
  sidesSlide: vec3<bool>,
}

var<private> inHand: DisplacedFace;

fn enterFace(face: u32) {
  let at = recordOf(face);
  let joints = jointsOf(face);
  let places = vec3u(jointAt(joints.x), jointAt(joints.y), jointAt(joints.z));
  let points = pointsOf(face);
  let size = scalar(at + SIZE);
  let p1 = vector(at + CORNER_1);
  let p2 = vector(at + CORNER_2);
  let directions = mat3x3f(chartVector(places.x + JOINT_DIRECTION), chartVector(places.y + JOINT_DIRECTION), chartVector(places.z + JOINT_DIRECTION));
  inHand = DisplacedFace(
    face, layerOf(face), size,
    mat3x2f(chartPair(places.x + JOINT_SPACING), chartPair(places.y + JOINT_SPACING), chartPair(places.z + JOINT_SPACING)),
    directions - mat3x3f(normalAt(points.x), normalAt(points.y), normalAt(points.z)),
    (chartWords(chartFace(face) + FACE_JOINTS) & vec3u(SLIDES)) != vec3u(),
    size * vec3f(length(p1), distance(p1, p2), length(p2)),
    (chartWords(chartFace(face) + FACE_SIDES) & vec3u(SLIDES)) != vec3u(),
  );
}

fn slideAt(w: vec3f, height: f32) -> vec3f {
  const FAR = vec3f(1.0 / TINY);
  let lengths = inHand.lengths;
  let fromCorners = select(FAR, w.yzx * lengths + w.zxy * lengths.zxy, inHand.cornersSlide);
  let near = w + w.yzx;
  let acrossSides = w.zxy * (w * lengths.zxy + w.yzx * lengths.yzx) / max(near, vec3f(TINY));
  let fromSides = select(FAR, select(FAR, acrossSides, near > vec3f()), inHand.sidesSlide);
  let gap = -largestOf(-min(fromCorners, fromSides));
  return inHand.slides * w * (sign(height) * max(0.0, abs(height) - gap / SLIDE_REACH));
}

fn placeOnMap(face: u32, w: vec3f) -> vec2f {
  return onMap(layerOf(face), cornerUv(face, 0u) + uvOffset(face, w));
}

// The face's own height, and the mean of those of all the faces on the edge that the point is inside, if there is one.
fn heightsAt(w: vec3f, position: vec3f) -> vec2f {
  let side = select(select(0u, 1u, w.x == 0.0), 2u, w.y == 0.0);
  let isInsideSide = dot(vec3u(w == vec3f()), vec3u(1u)) == 1u;
  let own = 3u * inHand.face + side;
  let ends = vec2f(w[side], w.yzx[side]);
  var found = vec2f();
  var count = 0.0;
  var h = own;
  loop {
    let face = h / 3u;
    let isOpposed = ((codesOf(face)[h % 3u] ^ codesOf(inHand.face)[side]) & REVERSED) != 0u;
    let there = mat2x3f(cornerWeights(h % 3u), cornerWeights((h + 1u) % 3u)) * select(ends, ends.yx, isOpposed);
    found += vec2f(f32(h == own), 1.0) * heightAt(layerOf(face), placeOnMap(face, select(there, w, h == own)), position, inHand.spacings * w);
    count += 1.0;
    h = chart[chartFace(face) + FACE_SIDES + h % 3u] >> JOIN_BITS;
    if (h == own || !isInsideSide) {
      break;
    }
  }
  return found / vec2f(1.0, count);
}

// The height's derivatives by the second and the third weight. `before` are the surface's.
fn slopesAt(w: vec3f, position: vec3f, before: mat2x3f) -> vec2f {
  let layer = inHand.layer;
  let spacing = inHand.spacings * w;
  let place = placeOnMap(inHand.face, w);
  // On a map the steps are along its own axes, and for a function along the weights.
  let onAxes = max(1.0, spacing.x) / max(vec2f(mapSize(layer)), vec2f(1.0));
  let steps = 0.5 * select(vec2f(max(spacing.y / inHand.size, LEAST_STEP)), onAxes, hasMap(layer));
  var rises = vec2f();
  for (var i = 0u; i < 4u; i++) {
    let way = vec2f(vec2u(i >> 1u) == vec2u(0u, 1u)) * (1.0 - 2.0 * f32(i & 1u));
    rises += way * heightAt(layer, place + way * steps, position + before * (way * steps), spacing);
  }
  let slopes = rises / (2.0 * steps);
  let here = uvOffset(inHand.face, w);
  let uvs = mat2x2f(uvOffset(inHand.face, stepTowards(w, 1u)) - here, uvOffset(inHand.face, stepTowards(w, 2u)) - here);
  return select(slopes, slopes * transformOf(layer) * uvs / WEIGHT_STEP, hasMap(layer));
}

fn stepTowards(w: vec3f, corner: u32) -> vec3f {
  return w + WEIGHT_STEP * (cornerWeights(corner) - cornerWeights(0u));
}

fn inPlane(a: vec3f, b: vec3f, normal: vec3f) -> mat2x3f {
  return mat2x3f(a - dot(a, normal) * normal, b - dot(b, normal) * normal);
}

// Takes what an undisplaced vertex would be written from.
fn displaceVertex(p: Patch, vertex: u32, w: vec3f, position: vec3f, normal: vec3f, given: Carried) {
  let own = heightsAt(w, position);
  var carried = given;
  var turned = normal;
  if (isDisplaced(inHand.layer)) {
    // Derivatives are in the record's frame.
    let d = derivativesAt(p, w);
    let before = inPlane(d.byU, d.byV, normal);
    let slopes = slopesAt(w, position, before * inHand.size);
    let here = slideAt(w, own.x);
    let slides = mat2x3f(slideAt(stepTowards(w, 1u), own.x + WEIGHT_STEP * slopes.x) - here, slideAt(stepTowards(w, 2u), own.x + WEIGHT_STEP * slopes.y) - here);
    let moves = own.x * inPlane(d.normalByU, d.normalByV, normal) + mat2x3f(slopes.x * normal, slopes.y * normal) + slides * (1.0 / WEIGHT_STEP);
    let after = before + moves * (1.0 / inHand.size);
    let area = dot(cross(before[0], before[1]), normal);
    let direction = cross(after[0], after[1]) / area;
    if (abs(area) > LEAST_AREA && length(direction) > LEAST_AREA) {
      turned = normalize(direction);
#if ${hasTangent}
      let tangent = carried[${tangentAt}];
      let along = normal * mat2x3f(cross(tangent.xyz, before[1]), cross(before[0], tangent.xyz)) / area;
      carried[${tangentAt}] = alongSurface(vec4f(after * along, tangent.w), turned);
#endif
    }
  }
  placeVertex(vertex, position + (own.y * normal + slideAt(w, own.y)), turned, vec2f(), carried);
}
