/** Tells whether modes were solved from this very setup, by a hash of all that they depend on. */

import type { Setup } from "../../run/prepare.ts";

/** FNV-1a over words in place of bytes, with a rotation so that high bits reach the low ones. */
function hashOf({ buffer, byteOffset, byteLength }: ArrayBufferView): number {
  const words = new Int32Array(buffer, byteOffset, byteLength >>> 2);
  let even = 0;
  let odd = words.length % 2 ? words[words.length - 1] : 0;
  for (let at = 1; at < words.length; at += 2) {
    even = Math.imul(((even << 5) | (even >>> 27)) ^ words[at - 1], 0x01000193);
    odd = Math.imul(((odd << 5) | (odd >>> 27)) ^ words[at], 0x01000193);
  }
  return 2 ** 21 * (even >>> 0) + (odd >>> 11) + (odd & 0x7ff);
}

export function fingerprintOf({ problem: { pencil }, inputOf, component, loads }: Setup): string {
  const { stiffness, mass, precision } = pencil;
  const matrices = [stiffness, mass].flatMap(({ start, index, values }) => [start, index, values]);
  const arrays = [...matrices, inputOf, Int32Array.from(component), loads?.block, loads?.wholeBlock];
  return JSON.stringify([arrays.map((array) => array && hashOf(array)), precision]);
}
