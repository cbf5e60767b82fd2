/** A zip archive whose members are stored as they are, as numpy.savez writes one. */

import { crc32 } from "node:zlib";
import type { Chunks } from "./write.ts";

/** Its sizes and offsets have 32 bits. */
export const MOST_ZIP_BYTES = 2 ** 32 - 1;

const VERSION = 20;

/** 1 January 1980, the earliest, so that the same members give the same bytes. */
const DATE = 0x21;

/** Little-endian numbers of two bytes, or of four where they stand in an array. */
function record(...fields: (number | [number])[]): Buffer {
  return Buffer.concat(
    fields.map((field) => {
      const bytes = Buffer.alloc(Array.isArray(field) ? 4 : 2);
      bytes.writeUIntLE(Number(field), 0, bytes.length);
      return bytes;
    }),
  );
}

/** Each member is made twice: for its size and checksum, which come first, and for the archive. */
export function* zipChunks(members: Readonly<Record<string, () => Chunks>>): Chunks {
  const directory: Buffer[] = [];
  let offset = 0;
  for (const [name, chunksOf] of Object.entries(members)) {
    let size = 0;
    let checksum = 0;
    for (const chunk of chunksOf()) {
      size += Buffer.byteLength(chunk);
      checksum = crc32(chunk, checksum);
    }
    const facts = record(VERSION, 0, 0, 0, DATE, [checksum], [size], [size], name.length, 0);
    const header = Buffer.concat([Buffer.from("PK\x03\x04"), facts, Buffer.from(name)]);
    directory.push(
      Buffer.concat([
        Buffer.from("PK\x01\x02"),
        record(VERSION),
        facts,
        record(0, 0, 0, [0], [offset]),
        Buffer.from(name),
      ]),
    );
    yield header;
    yield* chunksOf();
    offset += header.length + size;
  }
  const listed = Buffer.concat(directory);
  yield Buffer.concat([
    listed,
    Buffer.from("PK\x05\x06"),
    record(0, 0, directory.length, directory.length, [listed.length], [offset], 0),
  ]);
}
