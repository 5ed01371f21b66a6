declare module 'bunny' {
  const mesh: { positions: number[][]; cells: number[][] };
  export default mesh;
}

declare module 'teapot' {
  const mesh: { positions: number[][]; cells: number[][] };
  export default mesh;
}

declare module 'pngjs/browser.js' {
  import * as png from 'pngjs';
  export default png;
}
