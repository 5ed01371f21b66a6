import { existsSync } from 'node:fs';
import { defineConfig } from 'vite';

const entries: Record<string, string> = {
  index: 'src/index.ts',
  webgpu: 'src/webgpu/index.ts',
  io: 'src/io/index.ts',
  cli: 'src/cli/main.ts',
};

export default defineConfig({
  build: {
    lib: { entry: Object.fromEntries(Object.entries(entries).filter(([, path]) => existsSync(path))), formats: ['es'] },
    target: 'es2022',
    minify: false,
    // Every package stays a dependency, subpaths included.
    rolldownOptions: { external: (id: string): boolean => !/^(\.|\/|\0|[A-Za-z]:[\\/]|src\/)/.test(id) },
  },
});
