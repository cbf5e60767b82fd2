/** Writes an archive from front to back: a head, arrays as they come, and last the index that names them. */

import { createHash } from "node:crypto";
import { closeSync, fsyncSync, openSync, writeSync } from "node:fs";
import { setImmediate } from "node:timers/promises";
import { writing } from "./drafts.ts";
import { chunksOf, encode, FORMAT_VERSION, MAGIC, requireLittleEndian } from "./encoding.ts";

function unsigned64(value: number): Buffer {
  const bytes = Buffer.alloc(8);
  bytes.writeBigUInt64LE(BigInt(value));
  return bytes;
}

/** Work that pauses after each chunk that it writes. */
type Chunked<Result> = Generator<void, Result>;

function atOnce<Result>(work: Chunked<Result>): Result {
  for (let step = work.next(); ; step = work.next()) if (step.done) return step.value;
}

/** Its owner must close it. Messages name `destination`. */
export class ArchiveWriter {
  private readonly file: number;
  private length = 0;

  constructor(
    draft: string,
    private readonly destination: string,
  ) {
    requireLittleEndian();
    this.file = writing(destination, () => openSync(draft, "wx"));
    try {
      atOnce(this.append(Buffer.concat([MAGIC, unsigned64(FORMAT_VERSION)])));
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** Writes a value's arrays now, and returns what stands for that value in the index. */
  put(value: unknown): unknown {
    return atOnce(this.store(value));
  }

  /** The same, as far as the disk, while this thread goes on hearing its workers and signals. */
  async putMeanwhile(value: unknown, signal?: AbortSignal): Promise<unknown> {
    const work = this.store(value);
    for (let step = work.next(); ; step = work.next()) {
      if (step.done) {
        this.sync();
        return step.value;
      }
      await setImmediate();
      signal?.throwIfAborted();
    }
  }

  /** The draft is on the disk when this returns. */
  finish(index: unknown): void {
    const text = Buffer.from(JSON.stringify(index));
    const checksum = atOnce(this.append(text));
    atOnce(this.append(Buffer.concat([unsigned64(text.length), checksum])));
    this.sync();
  }

  close(): void {
    writing(this.destination, () => closeSync(this.file));
  }

  private sync(): void {
    writing(this.destination, () => fsyncSync(this.file));
  }

  private *store(value: unknown): Chunked<unknown> {
    const unwritten = new Map<{ at: number; sha256: string }, ArrayBufferView>();
    const encoded = encode(value, ($array, array) => {
      const entry = { $array, at: 0, bytes: array.byteLength, sha256: "" };
      unwritten.set(entry, array);
      return entry;
    });
    for (const [entry, array] of unwritten) {
      entry.at = this.length;
      entry.sha256 = (yield* this.append(array)).toString("hex");
    }
    return encoded;
  }

  private *append(array: ArrayBufferView): Chunked<Buffer> {
    const hash = createHash("sha256");
    for (const chunk of chunksOf(array)) {
      hash.update(chunk);
      for (let done = 0; done < chunk.length; )
        done += writing(this.destination, () => writeSync(this.file, chunk, done));
      yield;
    }
    this.length += array.byteLength;
    return hash.digest();
  }
}

/** `fill` returns the index. */
export function writeArchive(draft: string, destination: string, fill: (put: ArchiveWriter["put"]) => unknown): void {
  const writer = new ArchiveWriter(draft, destination);
  try {
    writer.finish(fill((value) => writer.put(value)));
  } finally {
    writer.close();
  }
}
