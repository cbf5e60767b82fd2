/**
 * Has the system provide the pages of new memory before they are filled. In a virtual machine that can take ten times
 * as long as clearing them, and a sixth of a whole run.
 */

import { LARGE_PAGE_BYTES } from "../memory/allocate.ts";
import type { Task, Team } from "./team.ts";

const WORD = Int32Array.BYTES_PER_ELEMENT;
const SMALL_PAGE = 2 ** 12 / WORD;

/** One large page, so that a helper is back for the next loop within a few milliseconds at worst. */
const WORDS_PER_TICKET = LARGE_PAGE_BYTES / WORD;

type PagedArray = Float64Array | Int32Array;

interface Pages {
  readonly arrays: readonly Int32Array[];
}

const ticketsFor = (words: Int32Array): number => Math.ceil(words.length / WORDS_PER_TICKET);

export const touchPages: Task<Pages> = {
  module: import.meta.url,
  name: "touchPages",
  run({ arrays }, ticket) {
    let which = 0;
    let page = ticket;
    for (; page >= ticketsFor(arrays[which]); which++) page -= ticketsFor(arrays[which]);
    const words = arrays[which].subarray(page * WORDS_PER_TICKET, (page + 1) * WORDS_PER_TICKET);
    // Adding zero atomically writes to the page, and loses nothing that another thread stores there meanwhile.
    for (let at = 0; at < words.length; at += SMALL_PAGE) Atomics.add(words, at, 0);
  },
};

function pagesOf(views: readonly PagedArray[]): [Pages, tickets: number] {
  const arrays = views.map(
    ({ buffer, byteOffset, byteLength }) => new Int32Array(buffer, byteOffset, byteLength / WORD),
  );
  return [{ arrays }, arrays.reduce((sum, words) => sum + ticketsFor(words), 0)];
}

/** Threads that fill neighbouring parts of new memory would all wait for the same page; here each waits for its own. */
export function populate(team: Team, arrays: readonly PagedArray[]): void {
  if (team.size > 1 && arrays.length) team.map(touchPages, ...pagesOf(arrays));
}

/** The same by helpers that have nothing else to do, from the last array on, until the returned function is called. */
export function populateWhenIdle(team: Team, arrays: readonly PagedArray[]): () => void {
  return team.whenIdle(touchPages, ...pagesOf(arrays));
}
