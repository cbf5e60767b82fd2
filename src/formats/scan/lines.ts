/** Walks through a text file line by line, in chunks. The current line lies whole in `bytes` and ends in a line feed. */

import { isUtf8 } from "node:buffer";
import { type Input, Place } from "./input.ts";
import { MAX_LINE_BYTES, tooLarge } from "./limits.ts";

export const LINE_FEED = 10;
export const TAB = 9;
const RETURN = 13;
export const SPACE = 32;

/** Small enough to stay in the second-level cache between the read and the parse. */
const CHUNK_BYTES = 2 ** 18;

/** Up to this length, as labels are, joining characters is quicker than a call into Node. */
const SHORT_TEXT = 8;

/** DOS programs end a text file with this byte. */
const END_MARK = 0x1a;

const BYTE_ORDER_MARK = Buffer.from("\uFEFF");

/** A piece of a file as a message shows it: short, and without control characters. */
export function quoted(text: string): string {
  const shown = text
    .trim()
    .replace(/\t/g, " ")
    .replace(/\p{Cc}/gu, "?");
  return `"${shown.length > 60 ? `${shown.slice(0, 60)}…` : shown}"`;
}

/** A line to come back to. */
export interface LineMark {
  readonly position: number;
  readonly line: number;
}

export class Lines extends Place {
  bytes: Buffer;
  /** Where the current line starts in `bytes`. */
  start = 0;
  /** The cursor, within the current line. */
  at = 0;
  /** The number of the current line, from 1. */
  line = 0;
  /** The end of the last whole line in `bytes`. */
  private end = 0;
  /** The position in the file of `bytes[0]`. */
  private position: number;
  private chunkBytes = 0;

  constructor(readonly input: Input) {
    super();
    this.bytes = Buffer.allocUnsafe(Math.min(CHUNK_BYTES, input.size + 1) + 1);
    const first = Buffer.alloc(BYTE_ORDER_MARK.length);
    input.readInto(first, 0);
    this.position = first.equals(BYTE_ORDER_MARK) ? first.length : 0;
  }

  where(): string {
    return `${this.input.name}, line ${this.line}`;
  }

  /** The bytes from the current line to the end of the file. */
  get remaining(): number {
    return this.input.size - this.position - this.start;
  }

  /** More lines than are likely to be left, judging by this one: the first are the shortest, as their indices are. */
  get expectedLines(): number {
    return (1.25 * this.remaining) / (this.width() + 1);
  }

  /** Moves to the start of the next line; false at the end of the file. */
  nextLine(): boolean {
    let next = this.end === 0 ? 0 : this.lineFeed() + 1;
    if (next >= this.end) {
      if (!this.refill()) return false;
      next = 0;
    }
    this.start = this.at = next;
    this.line++;
    return true;
  }

  /**
   * Lets `take` read whole lines after the current one, from `bytes[span[0] … span[1])`. It moves `span[0]` past those
   * that it has read, and returns their number. The last of them becomes the current line, with the cursor at its end.
   */
  takeLines(take: (span: Int32Array) => number): number {
    const span = Int32Array.of(this.lineFeed() + 1, this.end);
    const lines = span[0] < span[1] ? take(span) : 0;
    if (!lines) return 0;
    this.line += lines;
    this.at = span[0] - 1;
    this.start = this.bytes.lastIndexOf(LINE_FEED, this.at - 1) + 1;
    return lines;
  }

  /** Whether the current line is the last of its chunk. */
  get endsChunk(): boolean {
    return this.lineFeed() + 1 >= this.end;
  }

  /** Reads at least this much at a time from now on. */
  widenChunks(bytes: number): void {
    this.chunkBytes = bytes;
  }

  /** Moves to the next line that is not blank. */
  nextFilledLine(): boolean {
    while (this.nextLine()) if (this.skipBlanks() !== LINE_FEED) return true;
    return false;
  }

  mark(): LineMark {
    return { position: this.position + this.start, line: this.line };
  }

  /** Makes a marked line of the same file the current one. */
  returnTo({ position, line }: LineMark): void {
    this.position = position;
    this.end = 0;
    this.line = line - 1;
    this.nextLine();
  }

  /** Moves the cursor over spaces and tabs, and returns the byte that it then stands on. */
  skipBlanks(): number {
    const bytes = this.bytes;
    let at = this.at;
    let byte = bytes[at];
    while (byte === SPACE || byte === TAB || byte === RETURN) byte = bytes[++at];
    this.at = at;
    return byte;
  }

  /** Moves the cursor to the end of the line, and returns the length of the line without trailing blanks. */
  width(): number {
    let end = this.lineFeed();
    this.at = end;
    while (end > this.start && this.bytes[end - 1] <= SPACE) end--;
    return end - this.start;
  }

  /** The current line. */
  text(): string {
    return this.decode(this.start, this.start + this.width());
  }

  /** Text that is not UTF-8 is in some code page; only titles and names depend on which. */
  decode(from: number, to: number): string {
    if (to - from <= SHORT_TEXT) {
      let short = "";
      for (let at = from; at < to && this.bytes[at] < 0x80; at++) short += String.fromCharCode(this.bytes[at]);
      if (short.length === to - from) return short;
    }
    const text = this.bytes.toString("utf8", from, to);
    const legacy = text.includes("\uFFFD") && !isUtf8(this.bytes.subarray(from, to));
    return legacy ? this.bytes.toString("latin1", from, to) : text;
  }

  private lineFeed(): number {
    const bytes = this.bytes;
    let at = this.at;
    while (bytes[at] !== LINE_FEED) at++;
    return at;
  }

  private refill(): boolean {
    const position = this.position + this.end;
    if (position >= this.input.size) return false;
    this.position = position;
    if (this.bytes.length <= this.chunkBytes) this.bytes = Buffer.allocUnsafe(this.chunkBytes + 1);
    for (;;) {
      const capacity = this.bytes.length - 1;
      let filled = this.input.readInto(this.bytes.subarray(0, capacity), position);
      if (position + filled === this.input.size) {
        if (this.bytes[filled - 1] === END_MARK) this.bytes[filled - 1] = LINE_FEED;
        if (this.bytes[filled - 1] !== LINE_FEED) this.bytes[filled++] = LINE_FEED;
      }
      this.end = this.bytes.lastIndexOf(LINE_FEED, filled - 1) + 1;
      if (this.end > 0) return true;
      if (capacity >= MAX_LINE_BYTES) {
        this.line++;
        throw tooLarge(this, capacity + 1, MAX_LINE_BYTES, "bytes in one line");
      }
      this.bytes = Buffer.allocUnsafe(2 * capacity + 1);
    }
  }
}
