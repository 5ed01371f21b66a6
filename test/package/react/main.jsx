// The samples under StrictMode, on the renderer that the address names, with a switch for the component.
import { Canvas } from '@react-three/fiber';
import { StrictMode, useEffect, useState } from 'react';
import { createRoot } from 'react-dom/client';
import { OctahedronGeometry } from 'three';
import { WebGPURenderer } from 'three/webgpu';
import { Smooth } from './app/smooth.jsx';

const geometry = new OctahedronGeometry(2);
const gl = location.search === '?webgpu' ? (options) => new WebGPURenderer(options).init() : undefined;

/** How often effects beside the component's have run, and the library's buffers that are not destroyed. */
const seen = (window.seen = { effects: 0, buffers: new Set() });
const { createBuffer } = GPUDevice.prototype;
const { destroy } = GPUBuffer.prototype;
GPUDevice.prototype.createBuffer = function (descriptor) {
  const buffer = createBuffer.call(this, descriptor);
  if (buffer.label.startsWith('apatch')) {
    seen.buffers.add(buffer);
    window.onBuffer?.();
  }
  return buffer;
};
GPUBuffer.prototype.destroy = function () {
  seen.buffers.delete(this);
  destroy.call(this);
};

function Ball() {
  useEffect(() => void seen.effects++, []);
  return (
    <Smooth geometry={geometry} level={16} creaseAngle={180}>
      <meshBasicMaterial color="red" />
    </Smooth>
  );
}

function Switch() {
  const [key, setKey] = useState(0);
  // A new key mounts the component afresh, and 0 unmounts it.
  window.mount = setKey;
  return key > 0 && <Ball key={key} />;
}

createRoot(document.getElementById('root')).render(
  <StrictMode>
    <Canvas gl={gl} style={{ width: 300, height: 300 }} onCreated={(state) => (window.state = state)}>
      <Switch />
    </Canvas>
  </StrictMode>,
);
