/** Nastran bulk data line by line: cards in fields of 8 or 16 characters, or separated by commas, and their continuations. */

import type { Input } from "../scan/input.ts";
import { LINE_FEED, SPACE, TAB } from "../scan/lines.ts";
import { COMMA, Scanner } from "../scan/scanner.ts";

const DOLLAR = 36;
const STAR = 42;
const PLUS = 43;
const SMALL_FIELD = 8;
const LARGE_FIELD = 16;

/** Data fills columns 9 to 72; the rest names the continuation. */
const DATA_END = 72;

export class BulkScanner extends Scanner {
  /** The name of the current card, in capitals and without its star. */
  card = "";
  /** How many data fields the card had on earlier lines; 0 on its first. */
  before = 0;
  /** The data fields of this line: 8, or 4 large ones. */
  fields = 0;
  /** The start and the end of the name field, then of each data field. */
  private readonly bounds = new Int32Array(2 * (1 + SMALL_FIELD));
  private inWanted = false;

  constructor(
    input: Input,
    private readonly wanted: readonly string[],
  ) {
    super(input);
  }

  /** Moves to the next line of a wanted card. */
  nextCardLine(): boolean {
    while (this.nextLine()) {
      const first = this.skipBlanks();
      if (first === LINE_FEED || first === DOLLAR) continue;
      const indent = this.at - this.start;
      const continues = first === STAR || first === PLUS || first === COMMA;
      if (continues || indent >= SMALL_FIELD || this.bytes[this.start] === TAB) {
        if (!this.inWanted) continue;
        this.before += this.fields;
        this.split(first === STAR);
        return true;
      }
      const name = /^[A-Z][A-Z\d]*/.exec(this.bytes.toString("latin1", this.at, this.at + SMALL_FIELD).toUpperCase());
      this.card = name?.[0] ?? "";
      if (this.card === "" && this.inWanted) throw this.unexpected("a card or its continuation");
      if (this.card === "ENDDATA") return false;
      this.inWanted = this.wanted.includes(this.card);
      if (!this.inWanted) continue;
      this.before = 0;
      this.at += this.card.length;
      if (this.card !== "INCLUDE") this.split(this.skipBlanks() === STAR);
      return true;
    }
    return false;
  }

  isBlank(field: number): boolean {
    const { bytes, bounds } = this;
    for (let at = bounds[2 * field + 3] - 1; at >= bounds[2 * field + 2]; at--) if (bytes[at] > SPACE) return false;
    return true;
  }

  word(field: number): string {
    return this.decode(this.bounds[2 * field + 2], this.bounds[2 * field + 3])
      .trim()
      .toUpperCase();
  }

  /** A blank field is 0. */
  number(field: number): number {
    const value = this.numberBetween(this.bounds[2 * field + 2], this.bounds[2 * field + 3]);
    if (!Number.isNaN(value)) return value;
    if (this.isBlank(field)) return 0;
    throw this.unexpected(`a number in field ${field + 2} of this ${this.card} line`);
  }

  private split(large: boolean): void {
    const { bytes, bounds, start } = this;
    let end = start;
    let free = false;
    let tabbed = false;
    for (let byte = bytes[end]; byte !== LINE_FEED && byte !== DOLLAR; byte = bytes[++end]) {
      if (byte === COMMA) free ||= end - start < DATA_END;
      else if (byte === TAB) tabbed = true;
    }
    this.at = end;
    this.fields = large ? SMALL_FIELD / 2 : SMALL_FIELD;
    let at = start;
    for (let field = 0; field <= this.fields; field++) {
      const from = at;
      const limit = free ? end : Math.min(end, from + (large && field > 0 ? LARGE_FIELD : SMALL_FIELD));
      if (!free && !tabbed) at = limit;
      else while (at < limit && bytes[at] !== (free ? COMMA : TAB)) at++;
      bounds[2 * field] = from;
      bounds[2 * field + 1] = at;
      if (at === limit) continue;
      // A tab moves to the next stop of eight, so a short entry in a large field takes two.
      const twoStops = !free && large && field > 0 && at - from < SMALL_FIELD && bytes[at + 1] === TAB;
      at += twoStops ? 2 : 1;
    }
    if (free || this.before === 0) this.checkLayout(free ? this.decode(at, end) : "");
  }

  /** Fields that have slipped out of their columns would be read as other numbers. */
  private checkLayout(beyond: string): void {
    const name = this.decode(this.bounds[0], this.bounds[1]).trim();
    const nameFits = this.before === 0 ? /^\w+ *\*?$/.test(name) : name.length <= SMALL_FIELD;
    if (!nameFits || /,\s*[^,\s]|^\s*-?[\d.]|^\s*\+\d*\./.test(beyond)) {
      throw this.unexpected(`fields of 8 or 16 characters, or at most ${this.fields} separated by commas`);
    }
  }
}
