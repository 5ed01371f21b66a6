import { smoothScheme } from '../hermite/smooth.js';

/** Nielson's side-vertex patch on every face. */
export const nielson = /* @__PURE__ */ smoothScheme('nielson');
