// A user's material as a renderer should see it on smooth geometry.
import { Material, MathUtils } from 'three';

type Overrides = Record<string, unknown>;

const views = new WeakMap<Material, Map<string, Material>>();

/** All else goes to and from the material itself. It has ids of its own, since it has shaders of its own. */
function createView(material: Material, overrides: Overrides): Material {
  const own: Overrides = { ...overrides, uuid: MathUtils.generateUUID(), id: (new Material() as { id?: number }).id };
  // A proxy may not misreport a target's constants, such as its id.
  const blank = Object.create(Object.getPrototypeOf(material) as object) as Material;
  return new Proxy(blank, {
    get: (_, key): unknown => (Object.hasOwn(own, key) ? own[key as string] : Reflect.get(material, key)),
    set: (_, key, value) => Reflect.set(material, key, value),
    has: (_, key) => key in material,
    ownKeys: () => Reflect.ownKeys(material),
    getOwnPropertyDescriptor(_, key) {
      const descriptor = Reflect.getOwnPropertyDescriptor(material, key);
      return descriptor && { ...descriptor, configurable: true };
    },
  });
}

function viewOfOne(material: Material, overrides?: Overrides): Material {
  if (!overrides) return material;
  const known = views.get(material) ?? views.set(material, new Map()).get(material)!;
  const key = JSON.stringify(overrides);
  return known.get(key) ?? known.set(key, createView(material, overrides)).get(key)!;
}

/** A material, or a list of them, with some values read otherwise. Where there are none it is the same object. */
export function viewOf<M extends Material | Material[] | undefined>(
  given: M,
  overridesOf: (material: Material) => Overrides | undefined,
): M {
  if (!Array.isArray(given)) return (given && viewOfOne(given, overridesOf(given))) as M;
  if (!given.some((one) => one && overridesOf(one))) return given;
  return new Proxy(given, {
    get(list, key) {
      const value = Reflect.get(list, key) as Material | undefined;
      return value?.isMaterial ? viewOfOne(value, overridesOf(value)) : value;
    },
  });
}
