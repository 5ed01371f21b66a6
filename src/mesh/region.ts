/** Faces that were found to lie on one simple surface. */
export interface Region {
  kind: 'plane' | 'cylinder' | 'cone' | 'sphere' | 'torus';
  /** How many. */
  faces: number;
  /** A point of the plane or of the cylinder's axis, the cone's apex, or the centre. */
  centre: [number, number, number];
  /** A unit vector: the plane's normal, or the axis. A cone opens along it, and a sphere has none. */
  axis?: [number, number, number];
  /** Of the cylinder, the sphere, or the circle in the middle of the torus's tube. */
  radius?: number;
  tubeRadius?: number;
  /** Degrees between a cone's axis and its side. */
  halfAngle?: number;
}
