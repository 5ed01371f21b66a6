// The last step of remeshing: every face is measured, and those that stray too far or are thin are seen to.
import { withRoom } from '../../math/lists.js';
import { load, vec3, type Vec3 } from '../../math/vec3.js';
import type { Aim, Editor } from './editor.js';
import { Fan, next, ROW, SLACK, SURFACE } from './mesh.js';

/** The sine of 21°. A face with a smaller angle is thin. */
const POOR_SHAPE = 0.36;
/** Thin faces are reshaped in so many rounds, and may be split in the first few. */
const SHAPING_ROUNDS = 6;
const SPLITTING_ROUNDS = 2;
/** A face that strays may be mended by moving a corner in so many rounds, and is then split. */
const SLIDING_ROUNDS = 2;
const MAX_ROUNDS = 40;
/** A thin face is split only if its edge is stretched this far, as its halves would otherwise be needlessly short. */
const LEAST_SPLIT = 0.25;

const star = new Fan();

/** Returns a place where the tolerance could not be met, if there is one. */
export function finish(editor: Editor): Vec3 | undefined {
  const { mesh, gauge } = editor;
  editor.isStrict = true;
  // From here `round` counts edits, and a face is measured again only if a corner has changed since it last passed.
  mesh.changed.fill(++mesh.round);
  let passed = new Int32Array(0);
  let stray = -1;
  for (let round = 0, edits = 1; edits > 0 && round < MAX_ROUNDS; round++) {
    [edits, stray] = [0, -1];
    passed = withRoom(passed, mesh.faceEnd >> 2);
    for (let f = 0, end = mesh.faceEnd; f < end; f += 4) {
      const { corners, changed } = mesh;
      // prettier-ignore
      const a = corners[f], b = corners[f + 1], c = corners[f + 2];
      if (corners[f + 3] === 0 || Math.max(changed[a], changed[b], changed[c]) <= passed[f >> 2]) continue;
      const now = mesh.round++;
      const error = corners[f + 3] === SURFACE ? editor.errors.ofFace(a, b, c) : 0;
      if (error > 1) {
        if (shrink(editor, f, round)) edits++;
        else if (error * editor.errors.slackOf(a, b, c) > editor.probe.domain.tolerance) stray = a;
      } else if (round < SHAPING_ROUNDS && gauge.shape(a, b, c) < POOR_SHAPE && reshape(editor, f, round)) edits++;
      else passed[f >> 2] = now;
    }
  }
  return stray < 0 ? undefined : load(vec3(), mesh.rows, ROW * stray);
}

function longestOf({ mesh }: Editor, f: number, measure: (a: number, b: number) => number): number {
  const of = (h: number): number => measure(mesh.corners[h], mesh.corners[next(h)]);
  return [f, f + 1, f + 2].reduce((h, other) => (of(other) > of(h) ? other : h));
}

function slide(editor: Editor, v: number, aim: Aim): boolean {
  if (editor.relax(v, editor.gauge.survey(v, star), aim) === 0) return false;
  editor.mesh.changed[v] = editor.mesh.round;
  return true;
}

/** Splits an edge, and flips those that face the new vertex if that gives better shapes. */
function bisect(editor: Editor, h: number): boolean {
  if (!editor.split(h)) return false;
  const { count, edges } = editor.mesh.gather(editor.mesh.corners[next(h)], star);
  for (let i = 0; i < count; i++) editor.flip(next(edges[i]), 'shape');
  return true;
}

function shrink(editor: Editor, f: number, round: number): boolean {
  const { mesh, gauge } = editor;
  const h = longestOf(editor, f, (a, b) => gauge.stretch(a, b));
  const [a, b] = [mesh.corners[h], mesh.corners[next(h)]];
  if (round < SLIDING_ROUNDS && (slide(editor, a, 'error') || slide(editor, b, 'error') || editor.flip(h, 'error')))
    return true;
  const longest = longestOf(editor, f, (p, q) => mesh.lengthSquared(p, q));
  const isLong = (g: number): boolean =>
    mesh.lengthSquared(mesh.corners[g], mesh.corners[next(g)]) > mesh.rows[ROW * a + SLACK] ** 2;
  return [h, longest].some((g) => isLong(g) && bisect(editor, g));
}

function reshape(editor: Editor, f: number, round: number): boolean {
  const { mesh, gauge } = editor;
  for (let h = f; h < f + 3; h++) if (editor.flip(h, 'shape')) return true;
  for (let h = f; h < f + 3; h++) if (slide(editor, mesh.corners[h], 'shape')) return true;
  for (let h = f; h < f + 3; h++) {
    const v = mesh.corners[h];
    const { ends } = mesh.gather(v, star);
    for (let i = 0; i < ends; i++) if (editor.collapse(v, star, i, Infinity, 'shape')) return true;
  }
  const h = longestOf(editor, f, (a, b) => mesh.lengthSquared(a, b));
  return (
    round < SPLITTING_ROUNDS && gauge.stretch(mesh.corners[h], mesh.corners[next(h)]) > LEAST_SPLIT && bisect(editor, h)
  );
}
