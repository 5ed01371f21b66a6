import type { Mesh } from 'apatch';
import { createSmoothMesh } from 'apatch/three';
import * as THREE from 'three';
import { WebGPURenderer } from 'three/webgpu';

type View = { draw(angle: number): void; dispose(): void };

export async function show(canvas: HTMLCanvasElement, mesh: Mesh, textureUrl: string, webgl = false): Promise<View> {
  const renderer = webgl ? new THREE.WebGLRenderer({ canvas, alpha: true }) : new WebGPURenderer({ canvas });
  const camera = new THREE.PerspectiveCamera(30, canvas.width / canvas.height, 1, 10).translateZ(4.5);
  const scene = new THREE.Scene().add(new THREE.HemisphereLight(0xffffff, 0x666666, 3));

  const geometry = new THREE.BufferGeometry().setIndex(Array.from(mesh.indices!));
  geometry.setAttribute('position', new THREE.Float32BufferAttribute(mesh.positions, 3));
  geometry.setAttribute('uv', new THREE.Float32BufferAttribute(mesh.attributes!.uv.values, 2));
  const map = await new THREE.TextureLoader().loadAsync(textureUrl);
  map.colorSpace = THREE.SRGBColorSpace;
  const material = new THREE.MeshStandardMaterial({ map });

  const smooth = await createSmoothMesh(renderer, geometry, material, { level: 8, creaseAngle: 180 });
  scene.add(smooth);

  return {
    draw(angle: number) {
      smooth.rotation.y = angle;
      renderer.render(scene, camera);
    },
    dispose: () => [smooth, material, map, renderer].forEach((part) => void part.dispose()),
  };
}
