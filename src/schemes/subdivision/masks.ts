import { creaseMasks, smoothMasks, type LimitMasks } from '../../mesh/limit-masks.js';

/** The limit masks of one scheme, each made once. */
export class MaskStore {
  private readonly sides: number;
  private readonly known = new Map<number, LimitMasks>();

  constructor(sides: number) {
    this.sides = sides;
  }

  of(isSmooth: boolean, faces: number): LimitMasks {
    const key = isSmooth ? faces : -faces;
    if (!this.known.has(key)) this.known.set(key, (isSmooth ? smoothMasks : creaseMasks)(this.sides, faces));
    return this.known.get(key)!;
  }
}
