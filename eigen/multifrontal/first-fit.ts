/** Places objects along a line, each in the first gap that is long enough. */

interface Gap {
  from: number;
  to: number;
}

export class FirstFit {
  /** Ascending, and never touching. The last has no end. */
  private readonly gaps: Gap[];

  /** All before `length` starts as taken. From then on, it is the furthest that any object has reached. */
  constructor(public length: number) {
    this.gaps = [{ from: length, to: Infinity }];
  }

  take(length: number): number {
    const at = this.gaps.findIndex(({ from, to }) => to - from >= length);
    const { from, to } = this.gaps[at];
    if (from + length === to) this.gaps.splice(at, 1);
    else this.gaps[at].from += length;
    this.length = Math.max(this.length, from + length);
    return from;
  }

  free(from: number, length: number): void {
    if (!length) return;
    const { gaps } = this;
    const at = gaps.findIndex((gap) => gap.from > from);
    if (gaps[at].from === from + length) gaps[at].from = from;
    else gaps.splice(at, 0, { from, to: from + length });
    if (gaps[at - 1]?.to === from) gaps[at - 1].to = gaps.splice(at, 1)[0].to;
  }
}
