/** Reads numbers from a binary file in either byte order, and never past its end. */

import { endianness } from "node:os";
import { fastestKernels } from "../../../eigen/kernels/choose.ts";
import type { Input } from "./input.ts";
import { MAX_ARRAY_BYTES, tooLarge } from "./limits.ts";
import { claimMemory } from "./memory.ts";

/** Short records are served from a window of this size, to save a system call for each. */
const WINDOW_BYTES = 2 ** 16;

/** By NumPy's codes: the kind, and the size in bytes. */
const ARRAY_TYPES = {
  i1: Int8Array,
  u1: Uint8Array,
  i2: Int16Array,
  u2: Uint16Array,
  i4: Int32Array,
  u4: Uint32Array,
  i8: BigInt64Array,
  u8: BigUint64Array,
  f4: Float32Array,
  f8: Float64Array,
};

export type NumberType = keyof typeof ARRAY_TYPES;
export type Numbers = ArrayLike<number> & Iterable<number>;

export const isNumberType = (code: string): code is NumberType => Object.hasOwn(ARRAY_TYPES, code);
export const bytesOf = (type: NumberType): number => ARRAY_TYPES[type].BYTES_PER_ELEMENT;

/** Memory that is about to be filled. On large pages, the system provides it several times as fast. */
function newBytes(length: number): Buffer<ArrayBuffer> {
  const bytes = new ArrayBuffer(length);
  if (length > WINDOW_BYTES) fastestKernels().prepare(new Float64Array(bytes, 0, Math.floor(length / 8)));
  return Buffer.from(bytes);
}

export class BinaryReader {
  private window = Buffer.alloc(0);
  private windowAt = 0;

  constructor(
    readonly input: Input,
    readonly littleEndian: boolean,
    public position = 0,
  ) {}

  get remaining(): number {
    return this.input.size - this.position;
  }

  /** Another reader, which starts with this one's window: many small items then cost no more than one large. */
  at(position: number): BinaryReader {
    const reader = new BinaryReader(this.input, this.littleEndian, position);
    reader.window = this.window;
    reader.windowAt = this.windowAt;
    return reader;
  }

  skip(length: number): void {
    if (!Number.isInteger(length) || length < 0 || this.position < 0) {
      throw this.input.malformed(`a length of ${length} is stated near byte ${this.position}`);
    }
    if (length > this.remaining) {
      throw this.input.cutShort(`${length} bytes are promised at byte ${this.position}, more than the file can hold`);
    }
    this.position += length;
  }

  /** The next bytes, valid until the next call. */
  bytes(length: number): Buffer {
    const at = this.take(length);
    return this.window.subarray(at, at + length);
  }

  int32(): number {
    const at = this.take(4);
    return this.littleEndian ? this.window.readInt32LE(at) : this.window.readInt32BE(at);
  }

  int64(): number {
    const at = this.take(8);
    return Number(this.littleEndian ? this.window.readBigInt64LE(at) : this.window.readBigInt64BE(at));
  }

  numbers(type: NumberType, count: number): Numbers {
    const size = bytesOf(type);
    const from = this.position;
    this.skip(Number.isInteger(count) ? count * size : Number.NaN);
    if (count * size > MAX_ARRAY_BYTES) throw tooLarge(this.input, count * size, MAX_ARRAY_BYTES, "bytes in one array");
    const isSwapped = size > 1 && this.littleEndian !== (endianness() === "LE");
    const held = count * size > WINDOW_BYTES && !isSwapped ? this.input.inMemory(from) : undefined;
    if (held && held.byteOffset % size === 0 && type !== "i8" && type !== "u8")
      return new ARRAY_TYPES[type](held.buffer as ArrayBuffer, held.byteOffset, count);
    claimMemory(this.input, count * size);
    const raw = newBytes(count * size);
    const array = new ARRAY_TYPES[type](raw.buffer);
    if (raw.length > WINDOW_BYTES) this.input.readInto(raw, from);
    else {
      this.position = from;
      raw.set(this.bytes(raw.length));
    }
    if (isSwapped) raw[size === 2 ? "swap16" : size === 4 ? "swap32" : "swap64"]();
    if (!(array instanceof BigInt64Array || array instanceof BigUint64Array)) return array;
    const converted = new Float64Array(array.buffer);
    for (let at = 0; at < count; at++) converted[at] = Number(array[at]);
    return converted;
  }

  /** Moves past `length` bytes, and returns where they start in the window. */
  private take(length: number): number {
    const from = this.position;
    this.skip(length);
    if (from < this.windowAt || this.position > this.windowAt + this.window.length) {
      if (length > MAX_ARRAY_BYTES) throw tooLarge(this.input, length, MAX_ARRAY_BYTES, "bytes in one array");
      claimMemory(this.input, length);
      this.window = newBytes(Math.max(length, Math.min(WINDOW_BYTES, this.input.size - from)));
      this.input.readInto(this.window, from);
      this.windowAt = from;
    }
    return from - this.windowAt;
  }
}
