// The `s` lines of OBJ files. `s off` and `s 0` are group 0, as are the faces before the first.
import { checksumOf } from '../../mesh/topology.js';
import type { FileMesh } from '../types.js';

export class SmoothingGroups {
  readonly #runs = [{ face: 0, group: 0 }];
  /** Some exporters write names, and some numbers past 2³¹. */
  readonly #numbers = new Map([['', 0]]);

  /** Notes the word after an `s`, which holds from a face on. */
  start(face: number, word: string): void {
    const name = word.toLowerCase().replace(/^(?:off|0+\.0*)$|^0+/, '');
    if (!this.#numbers.has(name)) this.#numbers.set(name, this.#numbers.size);
    if (this.#runs.at(-1)!.face === face) this.#runs.pop();
    this.#runs.push({ face, group: this.#numbers.get(name)! });
  }

  /** Adds them to the file's mesh, which was cut from `faceCount` faces, unless all are in one group. */
  addTo(mesh: FileMesh, faceCount: number): FileMesh {
    const runs = this.#runs.filter(({ face }) => face < faceCount);
    if (runs.every(({ group }) => group === runs[0].group)) return mesh;
    const smoothingGroups = new Int32Array(mesh.indices.length / 3);
    const triangleOf = (face: number): number => mesh.topology?.polygonStarts?.[face] ?? face;
    runs.forEach(({ face, group }, i) =>
      smoothingGroups.fill(group, triangleOf(face), triangleOf(runs[i + 1]?.face ?? faceCount)),
    );
    return { ...mesh, topology: { checksum: checksumOf(mesh.indices), ...mesh.topology, smoothingGroups } };
  }
}
