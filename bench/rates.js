// What the cores of this machine can do together. They share the way to memory, so they are measured side by side.

import { once } from "node:events";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";
import { BLOCK } from "../dist/eigen/kernels/layout.js";
import { allocate } from "../dist/eigen/memory/allocate.js";
import { best, kernels, productRate } from "./engine.js";

/** These take some seconds, which outlasts most spells in which other guests of a host use its memory. */
const READINGS = 400;

function ratesOfThisCore({ arrivals, cores }) {
  let meetings = 0;
  const meet = () => {
    meetings++;
    Atomics.add(arrivals, 0, 1);
    while (Atomics.load(arrivals, 0) < meetings * cores);
  };
  // Until the last core has ended, so that none is timed alone.
  const together = (work) => () => {
    work();
    meet();
  };
  const rows = 2 ** 16;
  const blocks = 64;
  const stride = (rows + 1) * BLOCK;
  const [w, h] = [stride, blocks * BLOCK * BLOCK].map((length) => allocate(kernels, length));
  let v;
  const touch = () => {
    v = allocate(kernels, blocks * stride);
    kernels.clear(v, 0, v.length);
  };
  const read = () => kernels.gram(v, 0, stride, blocks, w, 0, 0, 1, rows, h, 0);
  meet();
  const [touching, reading] = [best(3, together(touch)), best(READINGS, together(read))];
  return { flops: 1e9 * productRate(), bytes: v.byteLength / reading, pages: v.byteLength / touching };
}

/** Per second, on all of `cores`: flops of the matrix product, bytes read, and bytes of pages touched for the first time. */
export async function machineRates(cores) {
  const workerData = { arrivals: new Int32Array(new SharedArrayBuffer(4)), cores };
  const ofCore = async () => (await once(new Worker(new URL(import.meta.url), { workerData }), "message"))[0];
  const each = await Promise.all(Array.from({ length: cores }, ofCore));
  return Object.fromEntries(Object.keys(each[0]).map((key) => [key, each.reduce((sum, rates) => sum + rates[key], 0)]));
}

export function ratesInWords({ flops, bytes, pages }) {
  const giga = (rate) => (rate / 1e9).toFixed(1);
  return `${giga(flops)} GFLOP/s, ${giga(bytes)} GB/s read and ${giga(pages)} GB/s of new pages`;
}

if (!isMainThread) parentPort.postMessage(ratesOfThisCore(workerData));
