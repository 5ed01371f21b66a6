// Stores such as Vue's hand out a Proxy in place of an object. It has no #private fields, and is another key in a Map.

const SELF = Symbol();

type Wrapped<T> = { [SELF]?: () => T; __v_raw?: T } | undefined;

/**
 * The object behind any proxies, if it was given to `identify` or `shield`, or behind Vue's, as an engine's mesh may be.
 * Any other value comes back as it is.
 */
export const unproxied = <T>(value: T): T =>
  (value as Wrapped<T>)?.[SELF]?.() ?? (value as Wrapped<T>)?.__v_raw ?? value;

/** Lets `unproxied` find an object. The way back is a function, since deep proxies wrap the objects that they return. */
export const identify = <T>(object: T): T => Object.defineProperty(object, SELF, { value: () => object });

/**
 * For the constructor of every class that users hold: its methods and accessors, and those of its subclasses, then run on
 * the object itself when called on a proxy. Vue makes no proxy of it at all, which keeps it out of the hot loops.
 */
export function shield(object: object, Class: abstract new (...args: never[]) => object): void {
  identify(object);
  while (object instanceof Class && !Object.hasOwn((object = Object.getPrototypeOf(object) as object), '__v_skip')) {
    for (const [name, member] of Object.entries<object>(Object.getOwnPropertyDescriptors(object))) {
      for (const [part, method] of Object.entries<unknown>(member as never)) {
        if (typeof method !== 'function' || name === 'constructor') continue;
        (member as Record<string, unknown>)[part] = function (this: object, ...args: unknown[]): unknown {
          return method.apply(unproxied(this), args) as unknown;
        };
      }
      Object.defineProperty(object, name, member);
    }
    Object.defineProperty(object, '__v_skip', { value: true });
  }
}
