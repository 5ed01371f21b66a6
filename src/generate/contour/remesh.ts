// Takes a mesh with the right topology to few, well shaped faces within the tolerance. Rounds of collapses, splits,
// flips and slides follow Botsch and Kobbelt, "A Remeshing Approach to Multiresolution Modeling", with lengths measured
// by how the surface bends. Each round visits only the vertices that the last one changed.
import { addScaled, load, vec3 } from '../../math/vec3.js';
import { Editor } from './editor.js';
import {
  Fan,
  GRAIN,
  next,
  NORMAL,
  OPEN,
  previous,
  ROW,
  SHARP,
  SIZE,
  SLACK,
  SURFACE,
  type HalfEdgeMesh,
} from './mesh.js';
import type { Probe } from './probe.js';

/** Edges are collapsed and split beyond these stretches, and a collapse may not stretch one beyond the third. */
const SHORT = 0.6;
const LONG = 1.9;
const LONGEST_MADE = 1.9;
/** Changes of a size, and slides, by less than these shares leave the neighbours at rest. */
const CALM_SIZE = 0.2;
const CALM_SLIDE = 0.1;
/** A flip must gain this much in the cosines of the opposite angles, so that flips end. */
const FLIP_GAIN = 0.05;
const MAX_ROUNDS = 40;
/** Faces stray by no more than this share of the distance at which another sheet was met. */
const GAP_SHARE = 1 / 6;
/** Vertices within this many of the domain's margins are one. */
const WELD_MARGINS = 16;

const [point, normal, probed] = [vec3(), vec3(), vec3()];
const fan = new Fan();

export class Remesher {
  /** Faces that could not be brought within the tolerance. */
  readonly strays: number[] = [];
  private readonly mesh: HalfEdgeMesh;
  private readonly probe: Probe;
  private readonly editor: Editor;
  private readonly check: (triangles: number) => void;

  /** `check` hears of the triangles after each split. */
  constructor(mesh: HalfEdgeMesh, probe: Probe, check: (triangles: number) => void) {
    this.mesh = mesh;
    this.probe = probe;
    this.editor = new Editor(mesh, probe);
    this.check = check;
  }

  run(): void {
    const { mesh } = this;
    this.prepare();
    if (this.probe.field.hasCreases) this.sharpen();
    while (++mesh.round <= MAX_ROUNDS) {
      if (this.resize() === 0) break;
      this.collapseShort();
      this.splitLong();
      this.flipAll();
      if (mesh.round > 1) this.mendAll();
      this.relaxAll();
    }
    this.fit();
  }

  private isActive(v: number): boolean {
    return this.mesh.changed[v] >= this.mesh.round - 1 && this.mesh.leaving[v] >= 0;
  }

  private isFaceActive(f: number): boolean {
    const { corners, changed, round } = this.mesh;
    return (
      corners[f + 3] !== 0 &&
      Math.max(changed[corners[f]], changed[corners[f + 1]], changed[corners[f + 2]]) >= round - 1
    );
  }

  private wake(v: number): void {
    const { changed, round } = this.mesh;
    changed[v] = round;
    for (let i = 0; i <= fan.count; i++) changed[fan.ring[i]] = round;
  }

  /** Welds what the margin of the box has parted, and gives each vertex its slack. */
  private prepare(): void {
    const { mesh, editor } = this;
    const { field, domain } = this.probe;
    const { rows, places } = mesh;
    for (let v = 0; v < mesh.vertexEnd; v++) {
      if (mesh.leaving[v] < 0) continue;
      rows[ROW * v + SIZE] = domain.size;
      rows[ROW * v + SLACK] = domain.tolerance;
      if (places[v] !== SURFACE) {
        const { count, ring } = mesh.gather(v, fan);
        for (let i = 0; i < (places[v] & OPEN ? count + 1 : count); i++) {
          if (mesh.lengthSquared(v, ring[i]) < (WELD_MARGINS * domain.margin) ** 2 && editor.weld(v, fan, i)) break;
        }
      }
      if (!(places[v] & SURFACE)) continue;
      load(point, rows, ROW * v);
      load(normal, rows, ROW * v + NORMAL);
      for (let gap = 2 * rows[ROW * v + GRAIN]; GAP_SHARE * gap < rows[ROW * v + SLACK]; gap *= 2) {
        const isMet =
          field.valueAt(addScaled(probed, point, normal, gap)) < 0 ||
          field.valueAt(addScaled(probed, point, normal, -gap)) > 0;
        if (isMet) rows[ROW * v + SLACK] = GAP_SHARE * gap;
      }
    }
  }

  /** Puts a vertex wherever an edge crosses a crease, and one on each corner. */
  private sharpen(): void {
    const { mesh, editor } = this;
    for (let h = 0; h < mesh.faceEnd; h++) {
      if ((h & 3) !== 3 && mesh.corners[h | 3] !== 0 && mesh.twins[h] < h) editor.sharpen(h);
    }
    const { corners, places } = mesh;
    for (let f = 0; f < mesh.faceEnd; f += 4) {
      if (corners[f + 3] === SURFACE && places[corners[f]] & places[corners[f + 1]] & places[corners[f + 2]] & SHARP) {
        editor.sharpener.findCorner(f);
      }
    }
  }

  /** Returns the number of active vertices. */
  private resize(): number {
    const { mesh } = this;
    const { rows } = mesh;
    let active = 0;
    for (let v = 0; v < mesh.vertexEnd; v++) {
      if (!this.isActive(v)) continue;
      active++;
      const size = this.editor.gauge.sizeAt(v, mesh.gather(v, fan));
      if (Math.abs(size - rows[ROW * v + SIZE]) > CALM_SIZE * size) this.wake(v);
      rows[ROW * v + SIZE] = size;
    }
    return active;
  }

  private collapseShort(): void {
    const { mesh, editor } = this;
    for (let v = 0; v < mesh.vertexEnd; v++) {
      if (!this.isActive(v)) continue;
      const { count, ring } = mesh.gather(v, fan);
      const ends = mesh.places[v] & OPEN ? count + 1 : count;
      // The short edges, shortest first.
      for (let tried = -1; ;) {
        let [least, end] = [SHORT, -1];
        for (let i = 0; i < ends; i++) {
          const stretch = editor.gauge.stretch(v, ring[i]);
          if (stretch >= least || stretch <= tried) continue;
          least = stretch;
          end = i;
        }
        if (end < 0 || editor.collapse(v, fan, end, LONGEST_MADE, 'none')) break;
        tried = least;
      }
    }
  }

  /** A face's most stretched edge, if that is beyond `least`, or −1. */
  private longestOf(f: number, least: number): number {
    const { corners } = this.mesh;
    let longest = -1;
    for (let h = f; h < f + 3; h++) {
      const stretch = this.editor.gauge.stretch(corners[h], corners[next(h)]);
      if (!(stretch > least)) continue;
      least = stretch;
      longest = h;
    }
    return longest;
  }

  private splitLong(): void {
    const { mesh } = this;
    for (let f = 0, end = mesh.faceEnd; f < end; f += 4) {
      const h = this.isFaceActive(f) ? this.longestOf(f, LONG) : -1;
      if (h >= 0 && this.editor.split(h)) this.check(mesh.faceCount);
    }
  }

  /** Whether an edge faces angles of more than half a turn in all, with lengths as stretches. */
  private wantsFlip(h: number): boolean {
    const { corners, twins } = this.mesh;
    const { gauge } = this.editor;
    if (twins[h] < 0) return false;
    const [a, b, c, d] = [corners[h], corners[next(h)], corners[previous(h)], corners[previous(twins[h])]];
    const ab = gauge.stretch(a, b);
    const ac = gauge.stretch(a, c);
    const bc = gauge.stretch(b, c);
    const ad = gauge.stretch(a, d);
    const bd = gauge.stretch(b, d);
    return (ac + bc - ab) / Math.sqrt(ac * bc) + (ad + bd - ab) / Math.sqrt(ad * bd) < -2 * FLIP_GAIN;
  }

  private flipAll(): void {
    const { mesh } = this;
    for (let f = 0; f < mesh.faceEnd; f += 4) {
      if (!this.isFaceActive(f)) continue;
      for (let h = f; h < f + 3; h++) if (mesh.twins[h] > h && this.wantsFlip(h)) this.editor.flip(h, 'none');
    }
  }

  private mendAll(): void {
    const { mesh } = this;
    for (let f = 0; f < mesh.faceEnd; f += 4) {
      const { corners } = mesh;
      if (
        this.isFaceActive(f) &&
        this.editor.gauge.flaw(corners[f], corners[f + 1], corners[f + 2], corners[f + 3]) > 0
      )
        this.mend(f);
    }
  }

  /** Tries each edit that may lessen a face's flaw. */
  private mend(f: number): boolean {
    const { mesh, editor } = this;
    if (this.probe.field.hasCreases && mesh.corners[f + 3] === SURFACE) {
      for (let h = f; h < f + 3; h++) if (editor.sharpen(h)) return true;
      if (editor.sharpener.findCorner(f)) return true;
    }
    for (let h = f; h < f + 3; h++) if (editor.flip(h, 'flaw')) return true;
    for (let h = f; h < f + 3; h++) {
      const v = mesh.corners[h];
      const { count } = mesh.gather(v, fan);
      for (let i = 0; i < (mesh.places[v] & OPEN ? count + 1 : count); i++) {
        if (editor.collapse(v, fan, i, LONG, 'flaw')) return true;
      }
    }
    return false;
  }

  private relaxAll(): void {
    for (let v = 0; v < this.mesh.vertexEnd; v++) {
      if (!this.isActive(v) || !(this.editor.relax(v, 'none') > CALM_SLIDE)) continue;
      this.mesh.gather(v, fan);
      this.wake(v);
    }
  }

  /** Measures every face, and mends or splits those that stray too far. */
  private fit(): void {
    const { mesh, editor, strays } = this;
    editor.isStrict = true;
    mesh.changed.fill(mesh.round);
    for (let round = 0, edits = 1; edits > 0 && round < MAX_ROUNDS; round++) {
      mesh.round++;
      strays.length = edits = 0;
      for (let f = 0, end = mesh.faceEnd; f < end; f += 4) {
        const { corners } = mesh;
        if (corners[f + 3] !== SURFACE || !this.isFaceActive(f)) continue;
        if (!(editor.gauge.error(corners[f], corners[f + 1], corners[f + 2]) > 1)) continue;
        if (this.shrink(f, round < 2)) edits++;
        else strays.push(f);
        for (let h = f; h < f + 3; h++) mesh.changed[mesh.corners[h]] = mesh.round;
      }
    }
  }

  private shrink(f: number, maySlide: boolean): boolean {
    const { mesh, editor } = this;
    const h = this.longestOf(f, 0);
    if (h < 0) return false;
    const [a, b] = [mesh.corners[h], mesh.corners[next(h)]];
    if (maySlide && (editor.relax(a, 'error') > 0 || editor.relax(b, 'error') > 0 || editor.flip(h, 'error')))
      return true;
    if (mesh.lengthSquared(a, b) < mesh.rows[ROW * a + SLACK] ** 2 || !editor.split(h)) return false;
    this.check(mesh.faceCount);
    const { count, edges } = mesh.gather(mesh.corners[next(h)], fan);
    for (let i = 0; i < count; i++) if (this.wantsFlip(next(edges[i]))) editor.flip(next(edges[i]), 'none');
    return true;
  }
}
