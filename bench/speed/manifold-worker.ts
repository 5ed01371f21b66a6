import { runManifold, type ManifoldJob } from './manifold-thread.js';

self.onmessage = ({ data }: MessageEvent<ManifoldJob>): void =>
  void runManifold(data).then((isDone) => self.postMessage(isDone), reportError);
