/**
 * The records of an ANSYS binary file: a length in words of 4 bytes, a word of flags, the content, and the length again.
 * Since release 19 the content may be thinned, by a bit mask of the values that are not zero or by windows of them.
 */

import { BinaryReader, type Numbers } from "../scan/binary.ts";
import type { Input } from "../scan/input.ts";

export const WORD_BYTES = 4;

const [MASKED, WINDOWED, DEFLATED, HALF_WIDTH, WHOLE] = [27, 28, 29, 30, 31].map((bit) => 1 << bit);
const MASK_BITS = 32;

export class AnsysRecords extends BinaryReader {
  constructor(input: Input) {
    super(input, true);
  }

  /** The next record, which may hold `most` numbers. */
  record(most: number): Numbers {
    const words = this.int32();
    const flags = this.int32();
    const end = this.position + words * WORD_BYTES;
    if (flags & (DEFLATED | HALF_WIDTH)) {
      const remedy = "Export the matrices with HBMAT instead";
      throw this.input.fault("unsupported", "the records are compressed in a way that is not read", remedy);
    }
    const type = flags & WHOLE ? "i4" : "f8";
    const thinned = flags & (MASKED | WINDOWED);
    const count = thinned ? this.int32() : type === "i4" ? words : words / 2;
    if (count < 0 || count > (flags & MASKED ? Math.min(most, MASK_BITS) : most)) throw this.damaged();
    const numbers =
      flags & MASKED ? this.masked(type, count) : thinned ? this.windowed(type, count) : this.numbers(type, count);
    this.skip(end - this.position);
    if (this.int32() !== words) throw this.damaged();
    return numbers;
  }

  private masked(type: "i4" | "f8", count: number): Numbers {
    const mask = this.int32();
    return Float64Array.from({ length: count }, (_, at) => (mask & (1 << at) ? this.numbers(type, 1)[0] : 0));
  }

  /** A window is one value at a positive place, or else minus a place and a length, negative for a repeated value. */
  private windowed(type: "i4" | "f8", count: number): Numbers {
    const numbers = new Float64Array(count);
    for (let windows = this.int32(); windows > 0; windows--) {
      const place = this.int32();
      const length = place > 0 ? 1 : this.int32();
      const from = Math.abs(place);
      const to = Math.abs(place) + Math.abs(length);
      if (to > count) throw this.damaged();
      if (length > 0) numbers.set(this.numbers(type, length), from);
      else numbers.fill(this.numbers(type, 1)[0], from, to);
    }
    return numbers;
  }

  private damaged(): Error {
    return this.input.malformed(`the record near byte ${this.position} is damaged`);
  }
}
