// Takes a mesh with the right topology to few, well shaped faces within the tolerance. Rounds of collapses, splits,
// flips and slides follow Botsch and Kobbelt, "A Remeshing Approach to Multiresolution Modeling", with lengths measured
// by how the surface bends. Each round visits only the vertices that the last one changed.
import { addScaled, distance, load, vec3 } from '../../math/vec3.js';
import type { Editor } from './editor.js';
import type { Knot } from './knots.js';
import { CORNER, Fan, GRAIN, NORMAL, ROW, SHARP, SIZE, SLACK, SURFACE, type HalfEdgeMesh } from './mesh.js';
import type { Probe } from './probe.js';
import { cutTunnel, dropIslands } from './scraps.js';

/** Edges are collapsed and split beyond these stretches, and a collapse may not stretch one beyond the third. */
const SHORT = 0.45;
const LONG = 2.3;
const LONGEST_MADE = 2.1;
/** A slide by less than this share of an edge leaves the neighbours at rest. */
const CALM_SLIDE = 0.6;
/** A flip must gain this much in the cosines of the opposite angles. */
const FLIP_GAIN = 0.25;
const FLIP_HINT = 0.8;
/** A visit makes so many flips and splits at most. */
const MOST_EDITS = 4;
const MAX_ROUNDS = 40;
/** Faces stray by no more than this share of the distance at which another sheet was met. */
const GAP_SHARE = 1 / 6;
/** A flaw that will not mend is collapsed if it is no larger than so many tolerances. */
const SCRAP_SLACKS = 2;
/** Detail under this share of the box is let go within so many times that of a singular point. */
const SINGULAR_GRAIN = 1 / 1024;
const SINGULAR_GRAINS = 16;
/** Vertices within this many of the domain's margins are one. */
const WELD_MARGINS = 16;

const [point, normal, probed] = [vec3(), vec3(), vec3()];
const star = new Fan();

export class Remesher {
  private readonly mesh: HalfEdgeMesh;
  private readonly probe: Probe;
  private readonly editor: Editor;

  constructor(editor: Editor) {
    this.mesh = editor.mesh;
    this.probe = editor.probe;
    this.editor = editor;
  }

  run(knots: Knot[]): void {
    const { mesh, editor } = this;
    for (const knot of knots) {
      if (knot.isPoint) this.blunt(knot);
      // The grid parts sheets that cross into wedges, which have edges there.
      else if (knot.isSingular) editor.hasCreases = true;
    }
    this.prepare();
    if (!editor.hasCreases) return this.settle();
    // The first mesh may be too crooked to show every crease, and tunnels that are cut leave new islands.
    for (let pass = 0; pass < 2; pass++) {
      dropIslands(mesh);
      this.sharpen();
      this.settle();
    }
    dropIslands(mesh);
  }

  private settle(): void {
    const { mesh } = this;
    for (let round = 0, visits = 1; visits > 0 && round < MAX_ROUNDS; round++) {
      mesh.round++;
      visits = 0;
      for (let v = 0, end = mesh.vertexEnd; v < end; v++) {
        if (mesh.changed[v] < 0 || mesh.leaving[v] < 0) continue;
        this.visit(v);
        visits++;
      }
    }
  }

  private visit(v: number): void {
    const { mesh, editor } = this;
    const size = mesh.rows[ROW * v + SIZE];
    mesh.changed[v] = -1;
    for (let edits = 0; ; edits++) {
      editor.gauge.survey(v, star);
      if (this.collapseShort(v) || edits === MOST_EDITS) return;
      if (!this.flipOne() && !this.splitLong()) break;
    }
    editor.gauge.grade(v, star, size);
    if (mesh.round > 1 && editor.gauge.flaw(v, star) > 0 && this.mend(v)) return;
    if (editor.relax(v, star, 'none') > CALM_SLIDE) mesh.wake(v, star);
  }

  /** Makes corners of the vertices at a singular point, and lets go of the ever finer cells round it. */
  private blunt({ centres: [centre], width }: Knot): void {
    const { rows, places, vertexEnd } = this.mesh;
    const { size, tolerance } = this.probe.domain;
    const grain = Math.min(tolerance, SINGULAR_GRAIN * size);
    for (let v = 0; v < vertexEnd; v++) {
      if (rows[ROW * v + GRAIN] >= grain || places[v] !== SURFACE) continue;
      const gap = distance(load(point, rows, ROW * v), centre);
      if (gap < SINGULAR_GRAINS * grain) rows[ROW * v + GRAIN] = grain;
      if (gap < SINGULAR_GRAINS * width) places[v] |= SHARP | CORNER;
    }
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
      if (places[v] !== SURFACE || domain.wallsNear(load(point, rows, ROW * v))) {
        const { ends, ring } = mesh.gather(v, star);
        for (let i = 0; i < ends; i++) {
          if (mesh.lengthSquared(v, ring[i]) < (WELD_MARGINS * domain.margin) ** 2 && editor.weld(v, star, i)) break;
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
    const end = mesh.faceEnd;
    for (let h = 0; h < mesh.faceEnd; h++) {
      if ((h & 3) !== 3 && mesh.corners[h | 3] !== 0 && mesh.twins[h] < h) editor.sharpen(h, mesh.round > 0 && h < end);
    }
    const { corners, places } = mesh;
    for (let f = 0; f < mesh.faceEnd; f += 4) {
      if (corners[f + 3] === SURFACE && places[corners[f]] & places[corners[f + 1]] & places[corners[f + 2]] & SHARP) {
        editor.sharpener.findCorner(corners[f]);
      }
    }
  }

  /** Tries the star's short edges, the shortest first. */
  private collapseShort(v: number): boolean {
    const { ends, stretches } = star;
    for (let tried = -1; ;) {
      // prettier-ignore
      let least = SHORT, end = -1;
      for (let i = 0; i < ends; i++) {
        if (stretches[i] >= least || stretches[i] <= tried) continue;
        least = stretches[i];
        end = i;
      }
      if (end < 0) return false;
      if (this.editor.collapse(v, star, end, LONGEST_MADE, 'none')) return true;
      tried = least;
    }
  }

  /** Flips an edge of the star that faces angles of more than half a turn in all, with lengths as stretches. */
  private flipOne(): boolean {
    const { editor } = this;
    const { count, ends, edges, ring, stretches } = star;
    for (let i = ends - count, j = ends > count ? 0 : count - 1; i < count; j = i++) {
      const ab = stretches[i];
      const ac = stretches[i + 1 === ends ? 0 : i + 1];
      const ad = stretches[j];
      // Such an edge is longer than those beside it, at one end at least.
      if (ab < FLIP_HINT * (ac + ad)) continue;
      const bc = editor.gauge.stretch(ring[i], ring[i + 1]);
      const bd = editor.gauge.stretch(ring[i], ring[j]);
      const cosines = (ac + bc - ab) / Math.sqrt(ac * bc) + (ad + bd - ab) / Math.sqrt(ad * bd);
      if (!(cosines < -2 * FLIP_GAIN)) continue;
      // Stretches are no metric where sizes vary, so only a gain in the edge itself keeps flips from going round.
      if (editor.gauge.stretch(ring[j], ring[i + 1]) < ab && editor.flip(edges[i], 'none')) return true;
    }
    return false;
  }

  private splitLong(): boolean {
    const { ends, stretches } = star;
    let longest = -1;
    for (let i = 0; i < ends; i++)
      if (stretches[i] > LONG && (longest < 0 || stretches[i] > stretches[longest])) longest = i;
    return longest >= 0 && this.editor.split(star.edgeTo(longest));
  }

  /** Tries each edit that may lessen the flaw of the star. */
  private mend(v: number): boolean {
    const { mesh, editor } = this;
    const { count, ends, edges } = star;
    if (editor.hasCreases && mesh.places[v] & SURFACE) {
      for (let i = 0; i < count; i++) if (editor.sharpen(edges[i], false)) return true;
      if (editor.sharpener.findCorner(v)) return true;
    }
    for (let i = 0; i < count; i++) if (editor.flip(edges[i], 'flaw')) return true;
    for (let i = 0; i < ends; i++) if (editor.collapse(v, star, i, LONG, 'flaw')) return true;
    // What is finer than the grain was never resolved, and is better gone.
    const grain = mesh.rows[ROW * v + GRAIN];
    const isFolded = editor.gauge.flaw(v, star, 0) > 0;
    const fine = isFolded ? grain : Math.min(grain, SCRAP_SLACKS * mesh.rows[ROW * v + SLACK]);
    for (let i = 0; i < ends; i++) {
      if (star.squares[i] < fine * fine && editor.collapse(v, star, i, Infinity, 'anyhow')) return true;
    }
    return editor.hasCreases && cutTunnel(mesh, v, star);
  }
}
