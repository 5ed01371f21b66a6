// Joins the callers' functions of position to our shaders.
import { ApatchError } from '../../../../errors.js';
import type { Layer } from '../../../../sample/displace/options.js';

/** Comments nest in WGSL. */
function withoutComments(code: string): string {
  let [depth, isLineComment] = [0, false];
  const isCode = (token: string): boolean => {
    if (isLineComment) return !(isLineComment = token !== '\n');
    if (token === '/*') depth++;
    else if (depth === 0) return !(isLineComment = token === '//');
    else if (token === '*/') depth--;
    return false;
  };
  return code.replace(/\/\*|\*\/|\/\/|[^]/g, (token) => (isCode(token) ? token : ' '));
}

/** The names that are declared outside all braces. */
function globalsOf(code: string): Set<string> {
  const names = new Set<string>();
  let depth = 0;
  for (const [token, name] of code.matchAll(
    /[{}]|\b(?:(?:fn|const|struct|alias|override)\s|var\s*<\s*private\s*>)\s*(\w+)/g,
  )) {
    if (!name) depth += token === '{' ? 1 : -1;
    else if (depth === 0) names.add(name);
  }
  return names;
}

/** Returns the code without its comments. */
export function checkFunction({ wgsl, name }: Layer): string {
  const code = withoutComments(wgsl!);
  if (/[#$]|@\s*(group|binding|compute)\b|\bvar\s*<\s*(storage|uniform|workgroup)/.test(code)) {
    const allowed = 'plain WGSL with functions, constants and types, and no bindings or entry points';
    throw new ApatchError('invalid-option', `${name}.map.wgsl must be ${allowed}`);
  }
  if (!/\bfn\s+height\s*\([^,)]+,\s*[^\s,)][^,)]*,?\s*\)/.test(code)) {
    const expected = 'fn height(position: vec3f, spacing: f32) -> f32';
    throw new ApatchError('invalid-option', `${name}.map.wgsl must declare ${expected}`);
  }
  return code;
}

/** Declares `callerValue`. Each function's own names get a suffix, so that they meet neither ours nor each other's. */
export function functionsShader(codes: string[]): string {
  const renamed = codes.map((code, i) => {
    const names = globalsOf(code);
    const isSwizzle = (dot: string, name: string): boolean => !!dot && /^([xyzw]{1,4}|[rgba]{1,4})$/.test(name);
    return code.replace(/(\.?)\b([A-Za-z_]\w*)/g, (word, dot: string, name: string) =>
      names.has(name) && !isSwizzle(dot, name) ? `${word}_map${i}` : word,
    );
  });
  const calls = codes.map((_, i) => `if(i==${i + 1}u){return height_map${i}(p,s);}`);
  return `\n${renamed.join('\n')}\nfn callerValue(i:u32,p:vec3f,s:f32)->f32{${calls.join('')}return 0.0;}\n`;
}
