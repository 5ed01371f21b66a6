import { distanceSquared, type Vec3 } from '../../../math/vec3.js';

/** Something that fits in a ball. */
export interface Ball {
  centre: Vec3;
  radius: number;
}

interface Node<T> {
  x: number;
  y: number;
  z: number;
  half: number;
  /** Items here and below. */
  count: number;
  items: T[];
  children: (Node<T> | undefined)[];
}

const newNode = <T>(x: number, y: number, z: number, half: number): Node<T> => ({
  x,
  y,
  z,
  half,
  count: 0,
  items: [],
  children: [],
});

/** A node holds balls of up to this share of its half width. */
const LOOSENESS = 0.5;
/** Ends the descent of a ball with no radius. */
const MAX_DEPTH = 40;

/** A loose octree: each ball is kept at the depth of its size, so sizes may differ by any factor. */
export class Octree<T extends Ball> {
  private readonly root: Node<T>;
  private readonly finest: number;

  /** For a box of this size that holds the origin, and as much again round it. Balls further out are merely slow to find. */
  constructor(size: number) {
    this.root = newNode(0, 0, 0, 2 * size);
    this.finest = this.root.half * 2 ** -MAX_DEPTH;
  }

  add(item: T): void {
    this.descend(item, 1).push(item);
  }

  remove(item: T): void {
    const items = this.descend(item, -1);
    items.splice(items.indexOf(item), 1);
  }

  /** The items that meet a ball. */
  near(centre: Vec3, radius: number): T[] {
    const found: T[] = [];
    const stack = [this.root];
    for (let node; (node = stack.pop());) {
      for (const item of node.items) {
        if (distanceSquared(item.centre, centre) <= (radius + item.radius) ** 2) found.push(item);
      }
      const reach = radius + (node.half / 2) * (1 + LOOSENESS);
      for (const child of node.children) {
        if (!child || child.count === 0 || Math.abs(child.x - centre[0]) > reach) continue;
        if (Math.abs(child.y - centre[1]) <= reach && Math.abs(child.z - centre[2]) <= reach) stack.push(child);
      }
    }
    return found;
  }

  private descend({ centre, radius }: T, change: number): T[] {
    let node = this.root;
    if (Math.max(Math.abs(centre[0]), Math.abs(centre[1]), Math.abs(centre[2])) > node.half) return node.items;
    for (let half = node.half / 2; radius <= LOOSENESS * half && half > this.finest; half /= 2) {
      const i = centre[0] > node.x ? 1 : 0;
      const j = centre[1] > node.y ? 1 : 0;
      const k = centre[2] > node.z ? 1 : 0;
      node = node.children[4 * i + 2 * j + k] ??= newNode(
        node.x + (2 * i - 1) * half,
        node.y + (2 * j - 1) * half,
        node.z + (2 * k - 1) * half,
        half,
      );
      node.count += change;
    }
    return node.items;
  }
}
