/** Reads numbers from the lines of a text file, straight from its bytes: separated, or in fields of fixed width. */

import { EXACT_DIGITS, EXACT_POWERS, nearestDouble } from "./decimal.ts";
import { checkLastNumber } from "./last-number.ts";
import { LINE_FEED, Lines, quoted, SPACE } from "./lines.ts";

export const QUOTE = 34;
export const COMMA = 44;
export const SEMICOLON = 59;
const PLUS = 43;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const NINE = 57;
const LOWER_CASE = 32;
const LETTER_D = 100;
const LETTER_E = 101;

/** The delimiter of a file whose fields only spaces and tabs separate. */
export const BLANKS = -1;

/** This many digits fit a 32-bit integer, which takes them faster than a double does. */
const INTEGER_DIGITS = 9;

/** A number such as 1,234 or 12.500, whose mark may as well separate thousands. */
const GROUPED = /^[-+]?[1-9]\d{0,2}[.,]\d{3}(?![\dEeDd])/;

export class Scanner extends Lines {
  delimiter = BLANKS;
  /** Fortran's scale factor: a number with no exponent was written this many powers of ten too large. */
  scale = 0;
  /** The decimal mark, once a number has proved it; after that the other one is refused. */
  decimalMark = -1;
  /** The first number whose mark may separate thousands, unless an earlier one has proved the decimal mark. */
  private ambiguous?: { line: number; text: string; mark: number };
  private inQuotes = false;
  private readonly one = new Float64Array(1);

  /** Parses the number at the cursor into `row[slot]` and moves past it. Takes Fortran's 1.5D+3 and 1.5+3. */
  parse(row: Float64Array, slot: number): boolean {
    const bytes = this.bytes;
    let at = this.at;
    let byte = bytes[at];
    const negative = byte === MINUS;
    if (negative || byte === PLUS) byte = bytes[++at];
    const first = at;
    let lead = 0;
    let middle = 0;
    let tail = 0;
    let count = 0;
    let markAt = -1;
    for (;;) {
      if (count === 0) while (byte === ZERO) byte = bytes[++at];
      for (; byte >= ZERO && byte <= NINE; byte = bytes[++at]) {
        if (count++ < INTEGER_DIGITS) lead = (lead * 10 + (byte - ZERO)) | 0;
        else if (count <= EXACT_DIGITS) middle = (middle * 10 + (byte - ZERO)) | 0;
        else tail = tail * 10 + (byte - ZERO);
      }
      if (markAt >= 0 || (byte !== POINT && byte !== COMMA) || !this.isDecimalMark(byte)) break;
      markAt = at;
      byte = bytes[++at];
    }
    const last = at;
    if (last - first === (markAt < 0 ? 0 : 1)) return false;

    let exponent = 0;
    const lettered = (byte | LOWER_CASE) === LETTER_E || (byte | LOWER_CASE) === LETTER_D;
    if (lettered || (markAt >= 0 && (byte === MINUS || byte === PLUS))) {
      if (lettered) byte = bytes[++at];
      const down = byte === MINUS;
      if (down || byte === PLUS) byte = bytes[++at];
      if (byte < ZERO || byte > NINE) return false;
      for (; byte >= ZERO && byte <= NINE; byte = bytes[++at]) exponent = exponent * 10 + (byte - ZERO);
      if (down) exponent = 0 - exponent;
    } else exponent -= this.scale;
    if (markAt >= 0) exponent -= last - markAt - 1;

    const head =
      count > INTEGER_DIGITS ? lead * EXACT_POWERS[Math.min(count, EXACT_DIGITS) - INTEGER_DIGITS] + middle : lead;
    let value = count === 0 ? 0 : nearestDouble(head, tail, Math.max(0, count - EXACT_DIGITS), exponent);
    if (Number.isNaN(value)) {
      value = Number(`${bytes.toString("latin1", first, last).replace(/[.,]/, "")}e${exponent}`);
      if (!Number.isFinite(value)) return false;
    }

    row[slot] = negative ? -value : value;
    this.at = at;
    return true;
  }

  /**
   * Parses the rest of the line into `row`, and returns how many fields there are up to the last that is filled, or −1
   * if one is no number. Empty fields are NaN. The first `indices` fields are expected to be whole numbers.
   */
  numbers(row: Float64Array, indices: number): number {
    const { bytes, delimiter } = this;
    let filled = 0;
    for (let slot = 0; ; slot++) {
      let byte = this.skipBlanks();
      if (byte === LINE_FEED) return filled;
      if (byte === delimiter) {
        if (slot < row.length) row[slot] = Number.NaN;
        this.at++;
        continue;
      }
      const from = this.at;
      let at = from;
      let whole = 0;
      if (slot < indices) for (; byte >= ZERO && byte <= NINE; byte = bytes[++at]) whole = whole * 10 + (byte - ZERO);
      if (at > from && (byte <= SPACE || byte === delimiter)) {
        row[slot] = whole;
        this.at = at;
        filled = slot + 1;
      } else if (byte === QUOTE && at === from) {
        if (!this.parseQuoted(row, slot)) return -1;
        if (!Number.isNaN(row[slot])) filled = slot + 1;
      } else {
        if (!this.parse(row, slot)) return -1;
        filled = slot + 1;
      }
      if (delimiter === BLANKS) {
        if (bytes[this.at] > SPACE) return -1;
      } else if (this.skipBlanks() === delimiter) this.at++;
      else if (bytes[this.at] !== LINE_FEED) return -1;
    }
  }

  /** The number that fills `bytes[from … to)` but for blanks around it, or NaN. */
  numberBetween(from: number, to: number): number {
    const { bytes, at } = this;
    let first = from;
    while (first < to && bytes[first] === SPACE) first++;
    // Most fields are indices, which need no parsing unless a scale factor applies.
    if (this.scale === 0 && first < to && to - first <= EXACT_DIGITS) {
      let whole = 0;
      let next = first;
      for (; next < to && bytes[next] >= ZERO && bytes[next] <= NINE; next++) whole = whole * 10 + (bytes[next] - ZERO);
      if (next === to) return whole;
    }
    const after = bytes[to];
    bytes[to] = LINE_FEED;
    this.at = first;
    this.skipBlanks();
    this.inQuotes = bytes[from - 1] === QUOTE;
    const parsed = this.parse(this.one, 0) && this.skipBlanks() === LINE_FEED;
    this.inQuotes = false;
    bytes[to] = after;
    this.at = at;
    return parsed ? this.one[0] : Number.NaN;
  }

  /** The fault of a line that does not hold what it should. */
  unexpected(expected: string): Error {
    const text = this.text();
    const cause = `expected ${expected}, but found ${quoted(text)}`;
    if (/\b(nan|inf|infinity)\b|\*{3}/i.test(text)) {
      return this.fault("not-finite", cause, "Every value must be a finite number: check the model that was exported");
    }
    if (/[^\t -~]/.test(text))
      return this.fault("malformed", cause, "Write numbers in plain ASCII, with no special minus or space");
    if (
      /"-?[\d,]+,\d{3}\./.test(text) ||
      (this.delimiter !== COMMA && /\d,\d/.test(text) && (this.decimalMark !== COMMA || /\d\.\d/.test(text)))
    ) {
      return this.fault("decimal-mark", cause, "Save the file with one decimal mark and no thousands separators");
    }
    return this.malformed(cause);
  }

  /** To be called after the last number: refuses a file that ends inside it, or whose marks might separate thousands. */
  checkWholeFile(): void {
    checkLastNumber(this.input);
    if (!this.ambiguous || this.decimalMark === this.ambiguous.mark) return;
    this.line = this.ambiguous.line;
    const cause = `the mark in ${this.ambiguous.text} may be a decimal mark or separate thousands`;
    throw this.fault("decimal-mark", cause, "Save the file without thousands separators, or in scientific notation");
  }

  private parseQuoted(row: Float64Array, slot: number): boolean {
    const from = this.at + 1;
    let to = from;
    while (this.bytes[to] !== QUOTE) if (this.bytes[to++] === LINE_FEED) return false;
    const value = this.numberBetween(from, to);
    row[slot] = value;
    this.at = to + 1;
    return to === from || !Number.isNaN(value);
  }

  private isDecimalMark(byte: number): boolean {
    if (byte === this.delimiter && !this.inQuotes) return false;
    if (this.decimalMark >= 0) return byte === this.decimalMark;
    // Spreadsheets that separate fields by semicolons group thousands by points, and all others by commas.
    const groups = byte === (this.delimiter === SEMICOLON ? POINT : COMMA);
    const grouped = groups && GROUPED.exec(this.bytes.toString("latin1", this.at, this.at + 12));
    if (grouped) this.ambiguous ??= { line: this.line, text: grouped[0], mark: byte };
    else this.decimalMark = byte;
    return true;
  }
}
