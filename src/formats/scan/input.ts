/** A file's bytes at any position, and the messages that point into it. */

import { closeSync, readSync } from "node:fs";
import { InputError, type Warning } from "../../errors.ts";

/** Enough to hold the header and the first rows of any format. */
const HEAD_BYTES = 2 ** 16;

/** Somewhere in the input. Every message has the form "place: cause. Remedy." */
export abstract class Place {
  abstract where(): string;

  fault(code: string, cause: string, remedy: string): InputError {
    return new InputError(code, `${this.where()}: ${cause}. ${remedy}.`);
  }

  malformed(cause: string): InputError {
    return this.fault("malformed", cause, "Correct the file, or export it again");
  }

  cutShort(cause: string): InputError {
    return this.fault("cut-short", cause, "The file is cut short or damaged: copy or export it again");
  }

  complex(): InputError {
    return this.fault("complex", "the matrix is complex", "Export a real matrix, without structural damping");
  }

  patternOnly(): InputError {
    return this.fault("pattern-only", "the matrix is a pattern, with no values", "Export it with its values");
  }

  warning(code: string, finding: string): Warning {
    return { code, message: `${this.where()}: ${finding}.` };
  }
}

export class NamedPlace extends Place {
  constructor(readonly name: string) {
    super();
  }

  where(): string {
    return this.name;
  }
}

export class Input extends NamedPlace {
  /** How many threads a reader may use. */
  threads = 1;

  /** `store` is the content itself, or the descriptor of a file that holds it. */
  constructor(
    name: string,
    readonly size: number,
    private readonly store: Buffer | number,
  ) {
    super(name);
  }

  /** Fills `target` from `position`, and returns how many bytes there were. */
  readInto(target: Uint8Array, position: number): number {
    const wanted = Math.max(0, Math.min(target.length, this.size - position));
    if (typeof this.store !== "number") return wanted && this.store.copy(target, 0, position, position + wanted);
    // One call reads less than 2 GiB.
    const step = 2 ** 30;
    for (let done = 0; done < wanted; ) {
      const got = readSync(this.store, target, done, Math.min(step, wanted - done), position + done);
      if (got === 0) throw this.cutShort("the file shrank while it was read");
      done += got;
    }
    return wanted;
  }

  /** The content from `position` on without a copy, if it lies in memory. It must not be written to. */
  inMemory(position: number): Buffer | undefined {
    return typeof this.store === "number" ? undefined : this.store.subarray(position);
  }

  head(): Buffer {
    const head = Buffer.alloc(Math.min(HEAD_BYTES, this.size));
    this.readInto(head, 0);
    return head;
  }

  /** All of the content, which the caller has found to be small enough. */
  whole(): Buffer<ArrayBuffer> {
    const whole = Buffer.alloc(this.size);
    this.readInto(whole, 0);
    return whole;
  }

  close(): void {
    if (typeof this.store === "number") closeSync(this.store);
  }
}
