/** An octahedron that smooths to the unit sphere. */
export const positions = [1, 0, 0, -1, 0, 0, 0, 1, 0, 0, -1, 0, 0, 0, 1, 0, 0, -1];
export const indices = [0, 2, 4, 2, 1, 4, 1, 3, 4, 3, 0, 4, 2, 0, 5, 1, 2, 5, 3, 1, 5, 0, 3, 5];
export const ROUND = { scheme: 'a-patch', creaseAngle: 180 };

export const createCanvas = () =>
  document.body.appendChild(Object.assign(document.createElement('canvas'), { width: 200, height: 200 }));
