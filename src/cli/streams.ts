import { writeSync } from 'node:fs';
import { Socket } from 'node:net';

export type StandardStream = typeof process.stdout | typeof process.stderr;

/** Writes all of `data` or fails. On a file, Node's own stream drops what a short write leaves, without a word. */
export async function writeFully(stream: StandardStream, data: Uint8Array | string): Promise<void> {
  const { fd } = stream;
  const bytes = typeof data === 'string' ? Buffer.from(data) : data;
  if (stream instanceof Socket) {
    return new Promise((resolve, reject) => stream.write(bytes, (error) => (error ? reject(error) : resolve())));
  }
  for (let done = 0; done < bytes.length;) done += writeSync(fd, bytes, done);
}
