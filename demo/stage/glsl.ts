// Spells surface.wgsl in GLSL, so that each look is written once. It knows only as much WGSL as that file uses.
import surface from './surface.wgsl?raw';

/** WebGL has no storage buffers, so arrays are textures with rows of this many words. */
export const ROW = 2048;

const SPELLINGS = `#version 300 es
precision highp float;
precision highp int;
precision highp usampler2D;
#define f32 float
#define i32 int
#define u32 uint
#define vec2f vec2
#define vec3f vec3
#define vec4f vec4
#define vec2u uvec2
#define vec3u uvec3
#define mat4x4f mat4
#define atan2 atan
#define dpdx dFdx
#define dpdy(x) (-dFdy(x))
#define saturate(x) clamp(x, 0.0, 1.0)
#define select(no, yes, condition) ((condition) ? (yes) : (no))
#define textureSample(map, how, uv) texture(map, uv)
`;

const BINDINGS = `
layout(std140) uniform Looks { Look look; };
uniform usampler2D vertices, indices, faceColours;
uniform sampler2D colourMap, glowMap, normalMap;
#define wordAt(words, at) texelFetch(words, ivec2(at % ${ROW}u, at / ${ROW}u), 0).r
float floatAt(uint at) { return uintBitsToFloat(wordAt(vertices, at)); }
uint indexAt(uint at) { return wordAt(indices, at); }
uint faceColourAt(uint face) { return wordAt(faceColours, face); }
`;

// Depths run from −1 here, and not from 0.
const VERTEX = `
out Point between;
void main() {
  between = place(uint(gl_VertexID));
  gl_Position = vec4(between.clip.xy, 2.0 * between.clip.z - between.clip.w, between.clip.w);
}`;

const FRAGMENT = `
in Point between;
out vec4 result;
void main() { result = shade(between, gl_FrontFacing); }`;

/** The vertex shader and the fragment shader. */
export function glslOf(switches: Record<string, number>): [string, string] {
  const code = surface
    .replace(/\/\/.*|@\w+\(\w+\) /g, '')
    .replace(/override (\w+): bool/g, (_, name: string) => `const bool ${name} = ${!!switches[name]}`)
    .replace(/array<(\w+), (\d+)>/g, '$1[$2]')
    .replace(/struct[^}]*}/g, (struct) => `${struct.replaceAll(',', ';')};`)
    .replace(/fn (\w+\(.*\)) -> (\w+)/g, '$2 $1')
    .replace(/(?:let |var )?(\w+): ([\w[\]]+)/g, '$2 $1');
  // Each stage takes only its own functions: a vertex shader has no derivatives.
  const [placing, shading] = ['vec3f vectorAt', 'f32 outline'].map((first) => code.indexOf(first));
  const head = SPELLINGS + code.slice(0, placing) + BINDINGS;
  return [head + code.slice(placing, shading) + VERTEX, head + code.slice(shading) + FRAGMENT];
}
