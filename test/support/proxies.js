import { reactive } from '@vue/reactivity';

/** The ways in which a store may hand an object back. */
export const WRAPPERS = {
  "Vue's reactive": (value) => reactive({ value }).value,
  'a plain Proxy': (value) => new Proxy(value, {}),
};
