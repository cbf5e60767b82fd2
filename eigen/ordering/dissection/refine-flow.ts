/**
 * Replaces a separator by the lightest one in a band around it, found as a minimum cut (Ashcraft and Liu 1998). Single
 * moves cannot see that a stepped separator would be smaller flat; a flow can.
 *
 * Vertex v is two nodes, its entry 2v and its exit 2v + 1, joined by an arc whose capacity is v's weight. Arcs without
 * limit lead from its exit to its neighbours' entries. The flow runs from the band's edge on the lighter side to its
 * edge on the heavier, by pushing and relabelling (Goldberg and Tarjan 1988). The network is never built: the graph
 * gives the arcs, and the few edges that ever carry flow are kept in lists.
 */

import type { WeightedGraph } from "../graph.ts";
import { ABSENT, type Bisection, costOf, cutCost, listSeparator, SEPARATOR } from "./bisection.ts";

/** The band reaches this many edges from the separator. One left up to 12 % more flops; three gained nothing. */
const BAND_DEPTH = 2;

/** It takes at most this share of either side, so that the cut stays balanced. */
const BAND_SHARE = 0.4;

/** The labels are made exact again after this many have risen, per node. The time is level from 0.1 to 0.5. */
const RELABELS_PER_NODE = 0.25;

/** The label of a node that cannot reach the sink, and of one that is no part of the network. */
const CUT_OFF = 2 ** 29;
const OUTSIDE = 2 ** 29 + 1;

/** The fields of an edge that has carried flow. It is on a list at each end; record 0 ends the lists. */
const TAIL = 0;
const HEAD = 1;
const AMOUNT = 2;
const NEXT_OUT = 3;
const NEXT_IN = 4;
const RECORD = 5;

export class FlowRefiner {
  private readonly band: Int32Array;
  private bandSize = 0;
  private readonly sinks: Int32Array;
  private sinkCount = 0;
  /** Per node: a lower bound on its distance from the sink, and the flow that has come in and not gone on. */
  private readonly label: Int32Array;
  private readonly excess: Int32Array;
  /** Per vertex: the flow from its entry to its exit, and the heads of its lists of edges. */
  private readonly through: Int32Array;
  private readonly firstOut: Int32Array;
  private readonly firstIn: Int32Array;
  private records: Int32Array;
  private recordsEnd = RECORD;
  /** The search's queue, and between searches a ring of the nodes with excess. */
  private readonly queue: Int32Array;
  private queueEnd = 0;

  /** Serves any graph of up to `capacity` vertices. */
  constructor(capacity: number) {
    this.band = new Int32Array(capacity);
    this.sinks = new Int32Array(capacity);
    this.label = new Int32Array(2 * capacity).fill(OUTSIDE);
    this.excess = new Int32Array(2 * capacity);
    this.through = new Int32Array(capacity);
    this.firstOut = new Int32Array(capacity);
    this.firstIn = new Int32Array(capacity);
    this.records = new Int32Array(RECORD * (capacity + 1));
    this.queue = new Int32Array(2 * capacity + 1);
  }

  /** Says whether it found a better separator. */
  refine(graph: WeightedGraph, cut: Bisection): boolean {
    const heavier = cut.weights[0] >= cut.weights[1] ? 0 : 1;
    this.growBand(graph, cut);
    this.connectTerminals(graph, cut.side, heavier);
    do this.labelExactly(graph);
    while (this.pushExcess(graph));
    const improved = this.adopt(graph.weight, cut, heavier);
    this.clear();
    return improved;
  }

  private growBand({ start, index, weight }: WeightedGraph, cut: Bisection): void {
    const { side, weights } = cut;
    const { band, label } = this;
    const weightLeft = Int32Array.of(BAND_SHARE * weights[0], BAND_SHARE * weights[1], 0, 0);
    let size = listSeparator(cut, band);
    for (let k = 0; k < size; k++) label[2 * band[k]] = CUT_OFF;
    for (let layer = 0, k = 0; layer < BAND_DEPTH; layer++) {
      for (const layerEnd = size; k < layerEnd; k++) {
        for (let p = start[band[k]], end = start[band[k] + 1]; p < end; p++) {
          const u = index[p];
          if (label[2 * u] !== OUTSIDE || weightLeft[side[u]] < weight[u]) continue;
          weightLeft[side[u]] -= weight[u];
          label[2 * u] = CUT_OFF;
          band[size++] = u;
        }
      }
    }
    this.bandSize = size;
  }

  /** A vertex that touches the lighter side beyond the band starts full; one that touches the heavier is a sink. */
  private connectTerminals({ start, index, weight }: WeightedGraph, side: Uint8Array, heavier: number): void {
    const { band, label, through } = this;
    for (let k = 0; k < this.bandSize; k++) {
      const v = band[k];
      let touched = 0;
      for (let p = start[v], end = start[v + 1]; p < end; p++) {
        if (label[2 * index[p]] !== OUTSIDE || side[index[p]] === ABSENT) continue;
        touched |= 1 << side[index[p]];
        if (side[v] !== SEPARATOR) break;
      }
      if (touched & (1 << heavier)) this.sinks[this.sinkCount++] = v;
      if (touched & (1 << (1 - heavier))) through[v] = this.excess[2 * v + 1] = weight[v];
    }
    // The entries of the full vertices are part of the source, to which nothing needs to return.
    for (let k = 0; k < this.bandSize; k++) if (through[band[k]] > 0) label[2 * band[k]] = OUTSIDE;
  }

  /** Sets every label to the true distance, by a search backwards from the sinks. */
  private labelExactly({ start, index, weight }: WeightedGraph): void {
    const { label, queue, through, records } = this;
    this.resetLabels();
    for (let k = 0; k < this.queueEnd; k++) {
      const node = queue[k];
      const v = node >> 1;
      const distance = label[node] + 1;
      if (node & 1) {
        if (through[v] < weight[v]) this.reach(2 * v, distance);
        for (let r = this.firstOut[v]; r; r = records[r + NEXT_OUT]) {
          if (records[r + AMOUNT] > 0) this.reach(2 * records[r + HEAD], distance);
        }
      } else {
        if (through[v] > 0) this.reach(2 * v + 1, distance);
        for (let p = start[v], end = start[v + 1]; p < end; p++) this.reach(2 * index[p] + 1, distance);
      }
    }
  }

  private resetLabels(): void {
    const { band, label } = this;
    for (let k = 0; k < this.bandSize; k++) {
      label[2 * band[k]] = Math.max(label[2 * band[k]], CUT_OFF);
      label[2 * band[k] + 1] = CUT_OFF;
    }
    this.queueEnd = 0;
    for (let k = 0; k < this.sinkCount; k++) this.reach(2 * this.sinks[k] + 1, 0);
  }

  private reach(node: number, distance: number): void {
    if (this.label[node] !== CUT_OFF) return;
    this.label[node] = distance;
    this.queue[this.queueEnd++] = node;
  }

  /** Moves excess towards the sinks until the labels are stale. False if there was none left that could move. */
  private pushExcess(graph: WeightedGraph): boolean {
    const { queue, label, excess } = this;
    const reached = this.queueEnd;
    this.queueEnd = 0;
    for (let k = 0; k < reached; k++)
      if (excess[queue[k]] > 0 && label[queue[k]] > 0) queue[this.queueEnd++] = queue[k];
    if (this.queueEnd === 0) return false;
    let relabelsLeft = RELABELS_PER_NODE * reached;
    for (let k = 0; k !== this.queueEnd && relabelsLeft > 0; k = k + 1 === queue.length ? 0 : k + 1) {
      const node = queue[k];
      const before = label[node];
      if (node & 1) this.drainExit(graph, node >> 1);
      else this.drainEntry(graph.weight, node >> 1);
      if (label[node] > before) relabelsLeft--;
    }
    return true;
  }

  /** An exit can always pass on all that it holds, if it has a neighbour left that reaches the sink. */
  private drainExit({ start, index }: WeightedGraph, v: number): void {
    const { label, through, excess } = this;
    const exit = 2 * v + 1;
    const downhill = label[exit] - 1;
    let nearest = -1;
    let least = CUT_OFF;
    for (let p = start[v], end = start[v + 1]; p < end && least > downhill; p++) {
      if (label[2 * index[p]] >= least) continue;
      nearest = index[p];
      least = label[2 * nearest];
    }
    if (label[2 * v] < least && through[v] > 0) {
      const amount = Math.min(excess[exit], through[v]);
      through[v] -= amount;
      label[exit] = label[2 * v] + 1;
      this.push(exit, 2 * v, amount);
      if (excess[exit] === 0) return;
    }
    label[exit] = Math.min(least + 1, CUT_OFF);
    if (nearest < 0) return;
    const record = this.recordOf(v, nearest);
    this.records[record + AMOUNT] += excess[exit];
    this.push(exit, 2 * nearest, excess[exit]);
  }

  /** An entry passes flow through its vertex, or returns it along the edges that brought it. */
  private drainEntry(weight: Int32Array, v: number): void {
    const { label, through, excess, records } = this;
    const entry = 2 * v;
    while (excess[entry] > 0) {
      let least = through[v] < weight[v] ? label[entry + 1] : CUT_OFF;
      let back = 0;
      for (let r = this.firstIn[v]; r; r = records[r + NEXT_IN]) {
        if (records[r + AMOUNT] === 0 || label[2 * records[r + TAIL] + 1] >= least) continue;
        back = r;
        least = label[2 * records[r + TAIL] + 1];
      }
      label[entry] = Math.min(least + 1, CUT_OFF);
      if (least === CUT_OFF) return;
      const amount = Math.min(excess[entry], back ? records[back + AMOUNT] : weight[v] - through[v]);
      if (back) records[back + AMOUNT] -= amount;
      else through[v] += amount;
      this.push(entry, back ? 2 * records[back + TAIL] + 1 : entry + 1, amount);
    }
  }

  private push(from: number, to: number, amount: number): void {
    const { excess, queue } = this;
    if (excess[to] === 0 && this.label[to] > 0) {
      queue[this.queueEnd] = to;
      this.queueEnd = this.queueEnd + 1 === queue.length ? 0 : this.queueEnd + 1;
    }
    excess[from] -= amount;
    excess[to] += amount;
  }

  private recordOf(tail: number, head: number): number {
    for (let r = this.firstOut[tail]; r; r = this.records[r + NEXT_OUT]) if (this.records[r + HEAD] === head) return r;
    const record = this.recordsEnd;
    this.recordsEnd += RECORD;
    if (this.recordsEnd > this.records.length) {
      const full = this.records;
      this.records = new Int32Array(2 * full.length);
      this.records.set(full);
    }
    const { records } = this;
    records[record + TAIL] = tail;
    records[record + HEAD] = head;
    records[record + AMOUNT] = 0;
    records[record + NEXT_OUT] = this.firstOut[tail];
    records[record + NEXT_IN] = this.firstIn[head];
    this.firstOut[tail] = this.firstIn[head] = record;
    return record;
  }

  /** The side of v under the minimum cut nearest the sinks, which takes most from the heavier side. */
  private newSide(v: number, heavier: number): number {
    if (this.label[2 * v] < CUT_OFF) return heavier;
    return this.label[2 * v + 1] < CUT_OFF ? SEPARATOR : 1 - heavier;
  }

  private adopt(weight: Int32Array, cut: Bisection, heavier: number): boolean {
    const { band } = this;
    const weights = cut.weights.slice();
    for (let k = 0; k < this.bandSize; k++) {
      weights[cut.side[band[k]]] -= weight[band[k]];
      weights[this.newSide(band[k], heavier)] += weight[band[k]];
    }
    if (cutCost(weights[0], weights[1], weights[SEPARATOR]) >= costOf(cut)) return false;
    for (let k = 0; k < this.bandSize; k++) cut.side[band[k]] = this.newSide(band[k], heavier);
    cut.weights.set(weights);
    return true;
  }

  private clear(): void {
    for (let k = 0; k < this.bandSize; k++) {
      const v = this.band[k];
      this.label[2 * v] = this.label[2 * v + 1] = OUTSIDE;
      this.excess[2 * v] = this.excess[2 * v + 1] = 0;
      this.through[v] = this.firstOut[v] = this.firstIn[v] = 0;
    }
    this.sinkCount = 0;
    this.recordsEnd = RECORD;
  }
}
