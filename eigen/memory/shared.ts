/** Typed arrays on shared memory, so that workers read them without a copy. Pages cost nothing until touched. */

export function sharedFloats(length: number): Float64Array {
  return new Float64Array(new SharedArrayBuffer(length * Float64Array.BYTES_PER_ELEMENT));
}

export function sharedInts(length: number): Int32Array {
  return new Int32Array(new SharedArrayBuffer(length * Int32Array.BYTES_PER_ELEMENT));
}

/** 0, 1, 2 … */
export function countingInts(length: number): Int32Array {
  const numbers = sharedInts(length);
  for (let i = 0; i < length; i++) numbers[i] = i;
  return numbers;
}

export function sharedBytes(length: number): Uint8Array {
  return new Uint8Array(new SharedArrayBuffer(length));
}

export function shareFloats(source: ArrayLike<number>): Float64Array {
  const copy = sharedFloats(source.length);
  copy.set(source);
  return copy;
}

export function shareInts(source: ArrayLike<number>): Int32Array {
  const copy = sharedInts(source.length);
  copy.set(source);
  return copy;
}

export function sharedSingles(length: number): Float32Array {
  return new Float32Array(new SharedArrayBuffer(length * Float32Array.BYTES_PER_ELEMENT));
}
