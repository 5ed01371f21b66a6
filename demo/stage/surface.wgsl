// Shades triangles under lights that follow the eye.

// Floats from one vertex to the next.
override STRIDE: u32;
// 1 for Gaussian, 2 for mean.
override CURVATURE: u32;
override FACETED: bool;
override ISOPHOTES: bool;
override REFLECTIONS: bool;
override FACE_COLOURS: bool;
override MARKED: bool;
override PATCH_LINES: bool;
override TRIANGLE_LINES: bool;
override BACK_COLOUR: bool;
override CUT: bool;
override GLASS: bool;

const TURN = 6.2831853;
const STRIPS = 16.0;

struct Look {
  view: mat4x4f,
  projection: mat4x4f,
  centre: vec3f,
  level: f32,
  colour: vec3f,
  pixelRatio: f32,
  backColour: vec3f,
  typicalCurvature: f32,
  cut: vec4f,
  ramp: array<vec4f, 5>,
  markColour: vec3f,
  markedPatch: f32,
  firstPatch: f32,
}

@group(0) @binding(0) var<uniform> look: Look;
@group(0) @binding(1) var<storage, read> vertices: array<f32>;
@group(0) @binding(2) var<storage, read> indices: array<u32>;
@group(0) @binding(3) var<storage, read> faceColours: array<u32>;

struct Point {
  @builtin(position) clip: vec4f,
  @location(0) position: vec3f,
  @location(1) normal: vec3f,
  @location(2) colour: vec3f,
  // Barycentric, in the small triangle and in the whole patch.
  @location(3) inTriangle: vec3f,
  @location(4) inPatch: vec3f,
  @location(5) pastCut: f32,
  // From −1 to 1.
  @location(6) bend: f32,
  @location(7) mark: f32,
}

fn place(position: vec3f, normal: vec3f) -> Point {
  let eye = look.view * vec4f(position - look.centre, 1.0);
  let turned = (look.view * vec4f(normal, 0.0)).xyz / length(look.view[0].xyz);
  let pastCut = dot(look.cut.xyz, position - look.centre) - look.cut.w;
  return Point(look.projection * eye, eye.xyz, turned, look.colour, vec3f(), vec3f(), pastCut, 0.0, 0.0);
}

@vertex
fn indexed(@location(0) position: vec3f, @location(1) normal: vec3f) -> Point {
  return place(position, normal);
}

// A patch's triangles come in rows of 1, 3, 5, …, upright and inverted by turns.
fn patchWeights(triangle: u32, corner: u32) -> vec3f {
  let row = u32(sqrt(f32(triangle) + 0.5));
  let along = triangle - row * row;
  let offsets = select(vec2u(min(corner, 1u), corner >> 1u), vec2u(corner & 1u, min(corner, 1u)), (along & 1u) == 1u);
  let at = vec2f(vec2u(row, along >> 1u) + offsets);
  return vec3f(look.level - at.x, at.x - at.y, at.y) / look.level;
}

// Reads the index buffer itself, and so knows which triangle and which patch it is drawing.
@vertex
fn pulled(@builtin(vertex_index) i: u32) -> Point {
  let at = STRIDE * indices[i];
  var point = place(
    vec3f(vertices[at], vertices[at + 1u], vertices[at + 2u]),
    vec3f(vertices[at + 3u], vertices[at + 4u], vertices[at + 5u]),
  );
  let perPatch = u32(look.level * look.level);
  point.inTriangle = vec3f(vec3u(i % 3u) == vec3u(0u, 1u, 2u));
  if (PATCH_LINES) {
    point.inPatch = patchWeights((i / 3u) % perPatch, i % 3u);
  }
  if (CURVATURE > 0u) {
    let curvature = vertices[at + 5u + CURVATURE];
    point.bend = curvature / (abs(curvature) + look.typicalCurvature);
  }
  let face = u32(look.firstPatch) + i / 3u / perPatch;
  if (FACE_COLOURS) {
    point.colour = unpack4x8unorm(faceColours[face]).rgb;
  }
  point.mark = f32(f32(face) == look.markedPatch);
  return point;
}

// Coverage of a line along a triangle's sides, fading where the triangle is too small to show it.
fn outline(weights: vec3f, width: f32) -> f32 {
  let pace = max(fwidth(weights), vec3f(1e-9)) * look.pixelRatio;
  let pixels = weights / pace;
  let room = 1.0 - smoothstep(0.15, 0.8, min(pace.x, min(pace.y, pace.z)));
  return room * (1.0 - smoothstep(0.3 * width, width, min(pixels.x, min(pixels.y, pixels.z))));
}

// Bands of equal brightness under one light. They break where the normal jumps, and kink where curvature does.
fn isophotes(normal: vec3f) -> f32 {
  let phase = 3.2 * acos(clamp(dot(normal, normalize(vec3f(0.35, 0.8, 0.5))), -1.0, 1.0));
  let wave = abs(fract(phase) - 0.5) - 0.25;
  return clamp(0.5 + wave / max(fwidth(phase), 1e-6), 0.0, 1.0);
}

// A mirror in a tunnel of light strips, which run from left to right and lie at equal angles round it.
fn reflectionLines(normal: vec3f, toEye: vec3f) -> f32 {
  let ray = reflect(-toEye, normal).yz;
  let phase = STRIPS * atan2(ray.x, ray.y) / TURN;
  // The angle wraps round, so its pace is taken from the ray.
  let swing = abs(dpdx(ray.x) * ray.y - dpdx(ray.y) * ray.x) + abs(dpdy(ray.x) * ray.y - dpdy(ray.y) * ray.x);
  let pace = max(STRIPS * swing / (TURN * max(dot(ray, ray), 1e-12)), 1e-4);
  // The share of a pixel that sees a strip: grey where the strips are too fine to draw.
  let ends = fract(phase) + vec2f(-0.5, 0.5) * pace;
  let light = 0.5 * floor(ends) + min(fract(ends), vec2f(0.5));
  return (light.y - light.x) / pace;
}

fn lit(albedo: vec3f, normal: vec3f, toEye: vec3f) -> vec3f {
  let key = normalize(vec3f(-0.5, 0.65, 0.6));
  let fill = normalize(vec3f(0.8, -0.1, 0.45));
  let ambient = mix(vec3f(0.07, 0.06, 0.07), vec3f(0.2, 0.22, 0.27), 0.5 + 0.5 * normal.y);
  let diffuse = 0.85 * max(dot(normal, key), 0.0) + vec3f(0.12, 0.15, 0.22) * max(dot(normal, fill), 0.0);
  let glint = max(dot(normal, normalize(key + toEye)), 0.0);
  let rim = pow(1.0 - min(abs(dot(normal, toEye)), 0.999), 3.0);
  return albedo * (ambient + diffuse) + 0.25 * pow(glint, 70.0) + 0.04 * pow(glint, 8.0) + vec3f(0.07, 0.1, 0.15) * rim;
}

fn ramp(bend: f32) -> vec3f {
  var colour = look.ramp[0].rgb;
  for (var stop = 1; stop < 5; stop++) {
    colour = mix(colour, look.ramp[stop].rgb, saturate(2.0 * bend + 3.0 - f32(stop)));
  }
  return colour;
}

@fragment
fn shade(point: Point, @builtin(front_facing) isFront: bool) -> @location(0) vec4f {
  if (CUT && point.pastCut > 0.0) {
    discard;
  }
  if (GLASS) {
    return vec4f(point.colour, 1.0) * mix(0.04, 0.8, outline(point.inTriangle, 1.0));
  }
  let toEye = normalize(-point.position);
  let facet = normalize(cross(dpdy(point.position), dpdx(point.position)));
  var normal = facet;
  if (!FACETED) {
    normal = normalize(point.normal) * select(1.0, -1.0, dot(point.normal, facet) < 0.0);
  }
  var albedo = pow(select(point.colour, look.backColour, BACK_COLOUR && !isFront), vec3f(2.2));
  if (CURVATURE > 0u) {
    albedo = pow(ramp(point.bend), vec3f(2.2));
  }
  if (MARKED) {
    albedo = mix(albedo, pow(look.markColour, vec3f(2.2)), 0.9 * point.mark);
  }
  if (ISOPHOTES || REFLECTIONS) {
    let light = select(isophotes(normal), reflectionLines(normal, toEye), REFLECTIONS);
    albedo = mix(0.05 * albedo, mix(albedo, vec3f(1.0), 0.6), light);
  }
  var colour = lit(albedo, normal, toEye);
  if (TRIANGLE_LINES) {
    colour *= 1.0 - 0.65 * outline(point.inTriangle, 0.9);
  }
  if (PATCH_LINES) {
    colour *= 1.0 - 0.85 * outline(point.inPatch, 1.15);
  }
  return vec4f(pow(colour, vec3f(1.0 / 2.2)), 1.0);
}
