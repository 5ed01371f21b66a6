// Shades triangles under lights that follow the eye. WebGL runs this too, through glsl.ts, so every variable states its type.

// Whether the vertex shader reads the indices itself, and so knows which triangle and which patch it is drawing.
override PULLED: bool;
override DOTS: bool;
override CURVATURE: bool;
override FACETED: bool;
override ISOPHOTES: bool;
override REFLECTIONS: bool;
override FACE_COLOURS: bool;
override VERTEX_COLOURS: bool;
override COLOUR_MAP: bool;
override GLOW_MAP: bool;
override NORMAL_MAP: bool;
override MARKED: bool;
override PATCH_LINES: bool;
override TRIANGLE_LINES: bool;
override BACK_COLOUR: bool;
override CUT: bool;
override GLASS: bool;
override BLENDED: bool;

const TURN: f32 = 6.2831853;
const STRIPS: f32 = 16.0;
const GAMMA: vec3f = vec3f(2.2);
// In the subject's radii.
const DOT_SIZE: f32 = 0.011;
// A material does not say how it uses its image's alpha, so only what is all but clear is cut out.
const CLEAR: f32 = 0.1;

struct Look {
  view: mat4x4f,
  projection: mat4x4f,
  // In floats.
  stride: f32,
  uvAt: f32,
  colourAt: f32,
  curvatureAt: f32,
  colour: vec3f,
  opacity: f32,
  glow: vec3f,
  roughness: f32,
  backColour: vec3f,
  metal: f32,
  markColour: vec3f,
  markedPatch: f32,
  cut: vec4f,
  ramp: array<vec4f, 5>,
  level: f32,
  pixelRatio: f32,
  typicalCurvature: f32,
  firstPatch: f32,
}

struct Point {
  @builtin(position) clip: vec4f,
  @location(0) position: vec3f,
  @location(1) normal: vec3f,
  @location(2) colour: vec3f,
  // Barycentric, in the small triangle and in the whole patch.
  @location(3) inTriangle: vec3f,
  @location(4) inPatch: vec3f,
  @location(5) uv: vec2f,
  @location(6) pastCut: f32,
  // From −1 to 1.
  @location(7) bend: f32,
  @location(8) mark: f32,
}

fn vectorAt(at: u32) -> vec3f {
  return vec3f(floatAt(at), floatAt(at + 1u), floatAt(at + 2u));
}

// A patch's triangles come in rows of 1, 3, 5, …, upright and inverted by turns.
fn patchWeights(triangle: u32, corner: u32) -> vec3f {
  let row: u32 = u32(sqrt(f32(triangle) + 0.5));
  let along: u32 = triangle - row * row;
  let upright: vec2u = vec2u(min(corner, 1u), corner >> 1u);
  let inverted: vec2u = vec2u(corner & 1u, min(corner, 1u));
  let at: vec2f = vec2f(vec2u(row, along >> 1u) + select(upright, inverted, (along & 1u) == 1u));
  return vec3f(look.level - at.x, at.x - at.y, at.y) / look.level;
}

fn place(i: u32) -> Point {
  var number: u32 = i;
  if (DOTS) {
    number = i / 3u;
  } else if (PULLED) {
    number = indexAt(i);
  }
  let at: u32 = u32(look.stride) * number;
  let position: vec3f = vectorAt(at);
  let corner: u32 = i % 3u;
  let perPatch: u32 = u32(look.level * look.level);
  let face: u32 = u32(look.firstPatch) + i / 3u / perPatch;
  var point: Point;
  point.position = (look.view * vec4f(position, 1.0)).xyz;
  point.normal = (look.view * vec4f(vectorAt(at + 3u), 0.0)).xyz / length(look.view[0].xyz);
  point.colour = look.colour;
  point.inTriangle = vec3f(f32(corner == 0u), f32(corner == 1u), f32(corner == 2u));
  point.pastCut = dot(look.cut.xyz, position) - look.cut.w;
  point.mark = f32(f32(face) == look.markedPatch);
  if (DOTS) {
    // The triangle round a disc of radius 1.
    point.uv = 2.0 * vec2f(cos(TURN * f32(corner) / 3.0), sin(TURN * f32(corner) / 3.0));
    point.position += vec3f(DOT_SIZE * point.uv, 0.0);
  }
  if (COLOUR_MAP || GLOW_MAP || NORMAL_MAP) {
    // An image's first row is its top.
    point.uv = vec2f(floatAt(at + u32(look.uvAt)), 1.0 - floatAt(at + u32(look.uvAt) + 1u));
  }
  if (VERTEX_COLOURS) {
    point.colour *= max(vectorAt(at + u32(look.colourAt)), vec3f(0.0));
  }
  if (PATCH_LINES) {
    point.inPatch = patchWeights((i / 3u) % perPatch, corner);
  }
  if (CURVATURE) {
    let curvature: f32 = floatAt(at + u32(look.curvatureAt));
    point.bend = curvature / (abs(curvature) + look.typicalCurvature);
  }
  if (FACE_COLOURS) {
    point.colour = vec3f((vec3u(faceColourAt(face)) >> vec3u(0u, 8u, 16u)) & vec3u(255u)) / 255.0;
  }
  point.clip = look.projection * vec4f(point.position, 1.0);
  return point;
}

// Coverage of a line along a triangle's sides, fading where the triangle is too small to show it.
fn outline(weights: vec3f, width: f32) -> f32 {
  let pace: vec3f = max(fwidth(weights), vec3f(1e-9)) * look.pixelRatio;
  let pixels: vec3f = weights / pace;
  let room: f32 = 1.0 - smoothstep(0.15, 0.8, min(pace.x, min(pace.y, pace.z)));
  return room * (1.0 - smoothstep(0.3 * width, width, min(pixels.x, min(pixels.y, pixels.z))));
}

// Bands of equal brightness under one light. They break where the normal jumps, and kink where curvature does.
fn isophotes(normal: vec3f) -> f32 {
  let phase: f32 = 3.2 * acos(clamp(dot(normal, normalize(vec3f(0.35, 0.8, 0.5))), -1.0, 1.0));
  let wave: f32 = abs(fract(phase) - 0.5) - 0.25;
  return saturate(0.5 + wave / max(fwidth(phase), 1e-6));
}

// A mirror in a tunnel of light strips, which run from left to right and lie at equal angles round it.
fn reflectionLines(normal: vec3f, toEye: vec3f) -> f32 {
  let ray: vec2f = reflect(-toEye, normal).yz;
  let phase: f32 = STRIPS * atan2(ray.x, ray.y) / TURN;
  // The angle wraps round, so its pace is taken from the ray.
  let swing: f32 = abs(dpdx(ray.x) * ray.y - dpdx(ray.y) * ray.x) + abs(dpdy(ray.x) * ray.y - dpdy(ray.y) * ray.x);
  let pace: f32 = max(STRIPS * swing / (TURN * max(dot(ray, ray), 1e-12)), 1e-4);
  // The share of a pixel that sees a strip: grey where the strips are too fine to draw.
  let ends: vec2f = fract(phase) + vec2f(-0.5, 0.5) * pace;
  let light: vec2f = 0.5 * floor(ends) + min(fract(ends), vec2f(0.5));
  return (light.y - light.x) / pace;
}

// Tilts a normal by the normal map, whose axes are the directions in which u and v grow.
fn tilted(normal: vec3f, position: vec3f, uv: vec2f) -> vec3f {
  let tilt: vec3f = 2.0 * textureSample(normalMap, blending, uv).xyz - 1.0;
  let across: vec3f = cross(normal, dpdy(position));
  let down: vec3f = cross(dpdx(position), normal);
  let right: vec3f = across * dpdx(uv.x) + down * dpdy(uv.x);
  let up: vec3f = -across * dpdx(uv.y) - down * dpdy(uv.y);
  return normalize((tilt.x * right + tilt.y * up) / max(max(length(right), length(up)), 1e-18) + tilt.z * normal);
}

fn lit(albedo: vec3f, normal: vec3f, toEye: vec3f) -> vec3f {
  let key: vec3f = normalize(vec3f(-0.5, 0.65, 0.6));
  let fill: vec3f = normalize(vec3f(0.8, -0.1, 0.45));
  let ambient: vec3f = mix(vec3f(0.07, 0.06, 0.07), vec3f(0.2, 0.22, 0.27), 0.5 + 0.5 * normal.y);
  let diffuse: vec3f = 0.85 * max(dot(normal, key), 0.0) + vec3f(0.12, 0.15, 0.22) * max(dot(normal, fill), 0.0);
  let glint: f32 = max(dot(normal, normalize(key + toEye)), 0.0);
  let gloss: f32 = 1.0 - look.roughness;
  let highlight: f32 = 0.7 * gloss * gloss * pow(glint, 10.0 + 100.0 * gloss) + 0.04 * pow(glint, 8.0);
  let rim: f32 = pow(1.0 - min(abs(dot(normal, toEye)), 0.999), 3.0);
  let shine: vec3f = highlight * mix(vec3f(1.0), 2.0 * albedo, look.metal) + vec3f(0.07, 0.1, 0.15) * rim;
  return albedo * (ambient + diffuse) + shine;
}

fn ramp(bend: f32) -> vec3f {
  var colour: vec3f = look.ramp[0].rgb;
  for (var stop: i32 = 1; stop < 5; stop++) {
    colour = mix(colour, look.ramp[stop].rgb, saturate(2.0 * bend + 3.0 - f32(stop)));
  }
  return colour;
}

fn shade(point: Point, isFront: bool) -> vec4f {
  if (GLASS) {
    let cover: f32 = select(mix(0.04, 0.8, outline(point.inTriangle, 1.0)), 0.0, CUT && point.pastCut > 0.0);
    return vec4f(point.colour, 1.0) * cover;
  }
  var isHole: bool = CUT && point.pastCut > 0.0;
  let toEye: vec3f = normalize(-point.position);
  let facet: vec3f = normalize(cross(dpdy(point.position), dpdx(point.position)));
  var normal: vec3f = facet;
  if (DOTS) {
    isHole = isHole || length(point.uv) > 1.0;
    normal = vec3f(point.uv, sqrt(saturate(1.0 - dot(point.uv, point.uv))));
  } else if (!FACETED) {
    // A file may leave some normals zero.
    normal = normalize(point.normal * select(1.0, -1.0, dot(point.normal, facet) < 0.0) + 1e-9 * facet);
  }
  var albedo: vec3f = pow(select(point.colour, look.backColour, BACK_COLOUR && !isFront), GAMMA);
  var glow: vec3f = look.glow;
  if (COLOUR_MAP) {
    let texel: vec4f = textureSample(colourMap, blending, point.uv);
    albedo *= pow(texel.rgb, GAMMA);
    isHole = isHole || texel.a < CLEAR;
  }
  if (GLOW_MAP) {
    glow *= pow(textureSample(glowMap, blending, point.uv).rgb, GAMMA);
  }
  if (NORMAL_MAP) {
    normal = tilted(normal, point.position, point.uv);
  }
  if (CURVATURE) {
    albedo = pow(ramp(point.bend), GAMMA);
  }
  if (MARKED) {
    albedo = mix(albedo, pow(look.markColour, GAMMA), 0.9 * point.mark);
  }
  if (ISOPHOTES || REFLECTIONS) {
    let light: f32 = select(isophotes(normal), reflectionLines(normal, toEye), REFLECTIONS);
    albedo = mix(0.05 * albedo, mix(albedo, vec3f(1.0), 0.6), light);
  }
  var colour: vec3f = lit(albedo, normal, toEye) + glow;
  if (TRIANGLE_LINES) {
    colour *= 1.0 - 0.65 * outline(point.inTriangle, 0.9);
  }
  if (PATCH_LINES) {
    colour *= 1.0 - 0.85 * outline(point.inPatch, 1.15);
  }
  if ((CUT || DOTS || COLOUR_MAP) && isHole) {
    discard;
  }
  return vec4f(saturate(pow(colour, 1.0 / GAMMA)), 1.0) * select(1.0, look.opacity, BLENDED);
}
