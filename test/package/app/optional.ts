// Every optional property in every argument of every export takes `undefined`. A failure names the property.
import type * as all from './all.js';

type Callable = (...args: never[]) => unknown;

/** Engines' and the platform's objects are not ours to mend, and a surface or a GPU mesh is no plain data. */
type Foreign = Callable | ArrayBufferView | { isObject3D: true } | { uuid: string } | { uniqueId: number };
type Opaque =
  | Foreign
  | { label: string; __brand: string }
  | AbortSignal
  | { render: Callable }
  | { kindNames: unknown }
  | { vertexLayout: unknown }
  | GPUBufferBinding
  | GPUComputePassTimestampWrites;

type Deeper<Depth extends unknown[]> = [...Depth, unknown];

/** The optional keys in a value that refuse `undefined`. */
type Refusals<T, Depth extends unknown[] = []> = Depth['length'] extends 3
  ? never
  : T extends Opaque
    ? never
    : T extends readonly (infer Item)[]
      ? Refusals<Item, Deeper<Depth>>
      : T extends object
        ? {
            [K in keyof T & string]-?:
              | (object extends Pick<T, K>
                  ? Record<K, undefined> extends Pick<T, K>
                    ? never
                    : string extends K
                      ? never
                      : K
                  : never)
              | Refusals<T[K], Deeper<Depth>>;
          }[keyof T & string]
        : never;

/** Those in the arguments of an object's functions, and of the methods of what they return. */
type InMethods<T, Depth extends unknown[] = []> = Depth['length'] extends 4
  ? never
  : T extends Foreign | readonly unknown[]
    ? never
    : T extends object
      ? {
          [K in keyof T]-?: T[K] extends (...args: infer Arguments) => infer Result
            ? Refusals<Arguments[number]> | InMethods<Awaited<Result>, Deeper<Depth>>
            : never;
        }[keyof T]
      : never;

type None<T extends never> = T;

export type Ours = None<{ [Entry in keyof typeof all]: InMethods<(typeof all)[Entry]> }[keyof typeof all]>;
// @ts-expect-error The search finds a refusal in a method's argument, where there is one.
export type Control = None<InMethods<{ make(): { run(options?: { inner: { flag?: boolean } }): void } }>>;
