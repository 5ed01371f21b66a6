// Replaces members of one object for a while. Meshes that are the caller's cannot be subclassed.

type Members = Record<string, PropertyDescriptor | undefined>;

/** For each object, what it had of its own, and then each replacement in force. */
const stacks = new WeakMap<object, Members[]>();

function apply(target: object, stack: Members[]): void {
  for (const [name, member] of Object.entries(Object.assign({}, ...stack) as Members)) {
    if (member) Object.defineProperty(target, name, member);
    else Reflect.deleteProperty(target, name);
  }
}

/** Returns what undoes it. Several may be in force, of which the last counts, and be undone in any order. */
export function override<T extends object>(target: T, members: Partial<T>): () => void {
  const stack = stacks.get(target) ?? [{}];
  const layer: Members = {};
  for (const [name, member] of Object.entries<PropertyDescriptor>(Object.getOwnPropertyDescriptors(members))) {
    if (!Object.hasOwn(stack[0], name)) stack[0][name] = Object.getOwnPropertyDescriptor(target, name);
    layer[name] = { ...member, enumerable: false };
  }
  stacks.set(target, stack);
  stack.push(layer);
  apply(target, stack);
  return () => {
    if (!stack.includes(layer)) return;
    stack.splice(stack.indexOf(layer), 1);
    apply(target, stack);
    if (stack.length === 1) stacks.delete(target);
  };
}

/** An object's members as its class has them. Call the methods with the object as `this`. */
export const classOf = <T extends object>(target: T): T => Object.getPrototypeOf(target) as T;
