import type { Mesh } from 'apatch';
import type { Context } from '../page/context.js';
import { download } from '../page/dom.js';
import { showWarning } from '../page/notice.js';

const FORMATS = ['obj', 'stl', 'ply', 'glb'] as const;

/** The Export section. Only this reads a result back from the device. */
export function exporter(
  context: Context,
  result: () => Promise<[name: string, mesh: Mesh | undefined] | undefined>,
  title = 'Export',
): void {
  const save = (format: (typeof FORMATS)[number]) => async (): Promise<void> => {
    const [name, mesh] = (await result()) ?? [];
    if (!mesh) throw new Error('There is nothing to export yet.');
    const { writeMesh } = await import('apatch/io');
    const { positions, normals, indices } = mesh;
    // Curvature is there only for the colours.
    const attributes = Object.fromEntries(Object.entries(mesh.attributes ?? {}).filter(([key]) => key !== 'curvature'));
    download(
      `${name}.${format}`,
      await writeMesh({ positions, normals, indices, attributes }, { format, onWarning: showWarning }),
    );
  };
  context.section(title).buttons(Object.fromEntries(FORMATS.map((format) => [format.toUpperCase(), save(format)])));
}
