/** Reads an archive: its index at once, and each array when it is asked for. Nothing is used before it is checked. */

import { constants } from "node:buffer";
import { createHash } from "node:crypto";
import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import * as z from "zod";
import { InputError } from "../errors.ts";
import {
  ARRAY_TYPES,
  type ArrayName,
  CHUNK_BYTES,
  chunksOf,
  decode,
  FORMAT_VERSION,
  HEAD_BYTES,
  MAGIC,
  requireLittleEndian,
  type StoredArray,
  TAIL_BYTES,
} from "./encoding.ts";

const STORED_ARRAY: z.ZodType<StoredArray> = z.strictObject({
  $array: z.enum([...Object.keys(ARRAY_TYPES), "strings"] as ArrayName[]),
  at: z.int().min(HEAD_BYTES),
  bytes: z.int().min(0),
  sha256: z.string(),
});

/** The codes of the two errors that a file's content can cause. */
export const DAMAGED = "damaged-batch-file";
export const NEWER = "newer-batch-format";

/** Versions will stay far below this, so a larger number is damage and no reason to ask for an upgrade. */
const MOST_VERSIONS = 1000;

/** The names and positions that lead to a value in the index. */
type Place = readonly (string | number)[];

const isMissing = (value: unknown): boolean => typeof value !== "object" || value === null;

export class Archive {
  private readonly index: unknown;
  private bodyEnd = 0;
  version = FORMAT_VERSION;

  /** `remedy` ends the message about a damaged file. */
  constructor(
    readonly path: string,
    private readonly remedy: string,
  ) {
    requireLittleEndian();
    this.index = this.withFile((file) => this.readIndex(file));
  }

  /** The value at a place. `allocate` gives the memory for each of its arrays, which must start on a multiple of 8. */
  read<Value>(
    schema: z.ZodType<Value>,
    place: Place,
    allocate = (bytes: number): Uint8Array => new Uint8Array(bytes),
  ): Value {
    const value = this.withFile((file) =>
      decode(this.storedAt(place), (entry) => {
        const array = this.checkEntry(entry);
        const memory = allocate(array.bytes);
        this.readArray(file, array, chunksOf(memory));
        const buffer = memory.buffer as ArrayBuffer;
        if (array.$array === "strings") return this.parse(Buffer.from(buffer, memory.byteOffset, array.bytes));
        const Type = ARRAY_TYPES[array.$array];
        return new Type(buffer, memory.byteOffset, array.bytes / Type.BYTES_PER_ELEMENT);
      }),
    );
    return this.check(schema, value, place);
  }

  /** Some doubles of the array at a place, from the one numbered `first`. Only `verify` can have checked them. */
  readSome(place: Place, first: number, into: Float64Array): void {
    const { at, bytes } = this.checkEntry(this.storedAt(place) as object);
    const skipped = first * into.BYTES_PER_ELEMENT;
    if (skipped + into.byteLength > bytes) throw this.damaged(`${place.join(".")} is too short`);
    this.withFile((file) => this.fill(file, at + skipped, chunksOf(into)));
  }

  /** Checks every array against its checksum, and keeps none. */
  verify(): void {
    const chunk = new Uint8Array(CHUNK_BYTES);
    function* reused(bytes: number): Generator<Uint8Array> {
      for (let left = bytes; left > 0; left -= chunk.length) yield chunk.subarray(0, left);
    }
    this.withFile((file) =>
      decode(this.index, (entry) => {
        const array = this.checkEntry(entry);
        this.readArray(file, array, reused(array.bytes));
      }),
    );
  }

  private storedAt(place: Place): unknown {
    let stored = this.index;
    for (const step of place) stored = isMissing(stored) ? undefined : Reflect.get(stored as object, step);
    return stored;
  }

  private damaged(cause: string): InputError {
    return new InputError(DAMAGED, `${this.path} is damaged: ${cause}. ${this.remedy}`);
  }

  private check<Value>(schema: z.ZodType<Value>, value: unknown, place: Place): Value {
    const checked = schema.safeParse(value);
    if (checked.success) return checked.data;
    const [{ path, message }] = checked.error.issues;
    throw this.damaged(`${[...place, ...path].join(".")} is not as the format has it (${message})`);
  }

  private checkEntry(entry: object): StoredArray {
    const array = this.check(STORED_ARRAY, entry, ["an array"]);
    const unit = array.$array === "strings" ? 1 : ARRAY_TYPES[array.$array].BYTES_PER_ELEMENT;
    if (array.at + array.bytes > this.bodyEnd || array.bytes % unit) throw this.damaged("an array does not fit in it");
    return array;
  }

  private parse(text: Buffer): unknown {
    try {
      return JSON.parse(text.toString());
    } catch {
      throw this.damaged("it holds text that is not JSON");
    }
  }

  private withFile<Result>(use: (file: number) => Result): Result {
    const file = openSync(this.path, "r");
    try {
      return use(file);
    } finally {
      closeSync(file);
    }
  }

  /** Fills the chunks with consecutive bytes, and returns their checksum. */
  private fill(file: number, at: number, chunks: Iterable<Uint8Array>): string {
    const hash = createHash("sha256");
    let position = at;
    for (const chunk of chunks) {
      for (let done = 0; done < chunk.length; ) {
        const count = readSync(file, chunk, done, chunk.length - done, position + done);
        if (count === 0) throw this.damaged("it is cut short");
        done += count;
      }
      hash.update(chunk);
      position += chunk.length;
    }
    return hash.digest("hex");
  }

  private readArray(file: number, { at, sha256 }: StoredArray, chunks: Iterable<Uint8Array>): void {
    if (this.fill(file, at, chunks) !== sha256) throw this.damaged(`the array at byte ${at} fails its checksum`);
  }

  private readIndex(file: number): unknown {
    const { size } = fstatSync(file);
    if (size < HEAD_BYTES + TAIL_BYTES) throw this.damaged("it is cut short");
    const head = Buffer.alloc(HEAD_BYTES);
    const tail = Buffer.alloc(TAIL_BYTES);
    this.fill(file, 0, [head]);
    const version = Number(head.readBigUInt64LE(MAGIC.length));
    if (!head.subarray(0, MAGIC.length).equals(MAGIC) || version < 1 || version > MOST_VERSIONS) {
      throw this.damaged("it does not start as a batch file does");
    }
    if (version > FORMAT_VERSION) {
      const cause = `${this.path} has format version ${version}, and this release reads up to ${FORMAT_VERSION}`;
      throw new InputError(NEWER, `${cause}; use the release of eigenband that made it, or a later one`);
    }
    this.version = version;
    this.fill(file, size - TAIL_BYTES, [tail]);
    const length = Number(tail.readBigUInt64LE());
    this.bodyEnd = size - TAIL_BYTES - length;
    if (this.bodyEnd < HEAD_BYTES || length > constants.MAX_STRING_LENGTH) throw this.damaged("its end is missing");
    const text = Buffer.alloc(length);
    if (this.fill(file, this.bodyEnd, chunksOf(text)) !== tail.toString("hex", 8)) {
      throw this.damaged("its index fails its checksum");
    }
    return this.parse(text);
  }
}
