/**
 * V8 does not count shared memory toward a collection, and frees a shared buffer only once every thread that has seen
 * it has collected. So a program that solves again and again would grow without end. A plain buffer does count, and
 * costs nothing while it is untouched: each thread makes one whenever that much shared memory has been let go of.
 */

/** V8 starts a full collection once its plain buffers have grown by 64 MiB. */
const BYTES_PER_COLLECTION = 65 * 2 ** 20;

const prompt: { bytes: number; collections: number; buffer?: ArrayBuffer } = { bytes: 0, collections: 0 };

/** The collections that this thread has prompted. */
export const collections = (): number => prompt.collections;

/** Prompts a collection if this thread has prompted fewer than `count`. */
export function collectUpTo(count: number): void {
  if (count <= prompt.collections) return;
  prompt.collections = count;
  prompt.buffer = new ArrayBuffer(BYTES_PER_COLLECTION);
}

/** Says that about this much shared memory is left to the collector. */
export function noteGarbage(bytes: number): void {
  prompt.bytes += bytes;
  if (prompt.bytes < BYTES_PER_COLLECTION) return;
  prompt.bytes = 0;
  collectUpTo(prompt.collections + 1);
}
