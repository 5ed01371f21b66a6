// Runs in the browser, and starts each engine when it is first asked for.
const PAGES = { three: () => import('./three.js') };

export const run = async (engine, name, ...args) => (await PAGES[engine]())[name](...args);
