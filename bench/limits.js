// The least time that each stage's flops, bytes and new pages allow at given rates (rates.js).

import { BLOCK, PANEL_RECORD, STRIP } from "../dist/eigen/kernels/layout.js";
import { Factorizer } from "../dist/eigen/multifrontal/factorize.js";
import { soloTeam } from "../dist/eigen/parallel/team.js";
import { Tally } from "../dist/eigen/pencil/tally.js";
import { kernels } from "./engine.js";

const DOUBLE = 8;
const ENTRY = 12;
const ROW = BLOCK * DOUBLE;

function sweepWork(_values, _valuesAt, records, recordsAt, panels) {
  let entries = 0;
  for (let at = recordsAt; at < recordsAt + panels * PANEL_RECORD; at += PANEL_RECORD)
    entries += records[at + 1] * (records[at + 1] / 2 + STRIP * records[at + 4]);
  return { flops: 2 * BLOCK * entries, bytes: DOUBLE * entries };
}

function productWork(start, _index, _values, from, to) {
  const entries = start[to] - start[from];
  return { flops: 2 * BLOCK * entries, bytes: ENTRY * entries + 2 * ROW * (to - from) };
}

/** By kernel, from its arguments. */
const WORK = {
  forward: sweepWork,
  backward: sweepWork,
  sparseMultiply: productWork,
  sumByGroup: productWork,
  gram: (_v, _vAt, _stride, blocks, _w, _wAt, _wStride, inputs, rows) => ({
    flops: 2 * BLOCK * BLOCK * blocks * inputs * rows,
    bytes: ROW * (blocks + inputs) * rows,
  }),
  combine: (_v, _vAt, _stride, blocks, _h, _w, _wAt, _wStride, outputs, rows) => ({
    flops: 2 * BLOCK * BLOCK * blocks * outputs * rows,
    bytes: ROW * (blocks + outputs) * rows,
  }),
  interleave: (_block, _at, from, to) => ({ bytes: 2 * ROW * (to - from) }),
  sumResiduals: (_x, _kx, _mx, _k, _m, from, to) => ({ bytes: 3 * ROW * (to - from) }),
  placeRowEntries: (start, _index, _values, from, to) => ({
    bytes: ENTRY * (start[to] - start[from]),
    pages: 2 * ENTRY * (start[to] - start[from]),
  }),
};

/**
 * Gives `work` a team, and a function that takes the seconds by stage since it was last called. A call of a kernel is
 * bound by its flops or its bytes, whichever take longer, and then by its new pages.
 */
export async function withLimits(rates, work) {
  let limits = {};
  const takeLimits = () => {
    const taken = limits;
    limits = {};
    return taken;
  };
  const stages = [];
  const note = ({ flops = 0, bytes = 0, pages = 0 }) => {
    // The estimate's own solves count for it, as they do in a result.
    const stage = stages.includes("estimate") ? "estimate" : stages.at(-1);
    limits[stage] = (limits[stage] ?? 0) + Math.max(flops / rates.flops, bytes / rates.bytes) + pages / rates.pages;
  };
  const counting = { ...kernels };
  for (const [kernel, workOf] of Object.entries(WORK))
    counting[kernel] = (...given) => {
      note(workOf(...given));
      return kernels[kernel](...given);
    };
  const { time } = Tally.prototype;
  const { run } = Factorizer.prototype;
  const hasFactor = new WeakSet();
  Tally.prototype.time = function (stage, timed) {
    stages.push(stage);
    const result = time.call(this, stage, timed);
    stages.pop();
    return result;
  };
  Factorizer.prototype.run = function (terms, scale, named, destinations) {
    const isFirst = destinations && !hasFactor.has(this);
    if (isFirst) hasFactor.add(this);
    const pages = isFirst ? DOUBLE * (this.schedule.factorLength + this.schedule.arenaLength) : 0;
    note({ flops: this.analysis.factorFlops, pages });
    return run.call(this, terms, scale, named, destinations);
  };
  const result = await work(soloTeam(counting), takeLimits);
  Tally.prototype.time = time;
  Factorizer.prototype.run = run;
  return result;
}
