/**
 * A team of threads. The leader broadcasts its orders, so that each is serialized once however many helpers there are,
 * and each helper replies on a port of its own. Tickets are drawn from one shared counter that never goes back, so a
 * helper that comes late to a loop finds its tickets gone and moves on to the next order.
 */

import { BroadcastChannel, type MessagePort, receiveMessageOnPort } from "node:worker_threads";
import type { Kernels } from "../kernels/kernels.ts";
import { sharedInts } from "../memory/shared.ts";
import { type PackedError, pack, packError, type Reference, resolve, unpack, unpackError } from "./messages.ts";
import type { Task, Team, Turn } from "./team.ts";

/**
 * The shared counters, a cache line apart: helpers that listen, orders posted, tickets drawn, tickets done, and whether one failed. Then
 * each member has one for the ticket that it holds, plus one; a ticket that is drawn and that none holds is done.
 */
const LINE = 16;
const LISTENING = 0;
const POSTED = LINE;
const DRAWN = 2 * LINE;
const DONE = 3 * LINE;
const FAILED = 4 * LINE;
const heldBy = (member: number): number => (5 + member) * LINE;

export const controlFor = (members: number): Int32Array => sharedInts(heldBy(members));

/** A member's place in its team. The leader is member 0. */
export interface Seat {
  readonly kernels: Kernels;
  readonly control: Int32Array;
  readonly member: number;
  /** The name under which the orders are broadcast. */
  readonly channel: string;
}

/**
 * A waiting thread polls, giving way to others after every 10 µs or so, and sleeps after some 5 ms. Most waits are
 * shorter, and sleeping through them cost a few per cent of a run of many small loops.
 */
const POLLS_PER_ROUND = 2000;
const ROUNDS_AWAKE = 500;

interface Loop {
  readonly first: number;
  readonly count: number;
}

type Instruction =
  | ({ kind: "loop"; task: Reference; args: unknown } & Loop)
  | { kind: "offer"; task: Reference; args: unknown; left: Int32Array }
  | { kind: "keep"; id: number; value: unknown }
  | { kind: "forget"; id: number }
  | { kind: "end" };

/** Work for idle times. Its tickets are drawn from the last to the first, by counting `left` down. */
interface Offer {
  readonly left: Int32Array;
  work(ticket: number): void;
}

type Reply = { ticket: number; result: unknown } | { error: PackedError };

/** Ends a ticket whose loop has already failed elsewhere. */
class Abandoned extends Error {}

/** Waits for as long as a counter lies from `least` to `most`. */
function waitWhile({ kernels, control }: Seat, counter: number, least: number, most: number): void {
  for (let polls = 1; ; polls++) {
    const now = Atomics.load(control, counter);
    if (now < least || now > most) return;
    if (polls % POLLS_PER_ROUND) continue;
    if (polls > POLLS_PER_ROUND * ROUNDS_AWAKE || !kernels.giveWay()) Atomics.wait(control, counter, now);
  }
}

function drawTickets(
  seat: Seat,
  { first, count }: Loop,
  work: (ticket: number, turn: Turn) => void,
  fail: (error: unknown) => void,
): void {
  const { kernels, control, member } = seat;
  const after = (from: number, to: number): void => {
    for (let held = heldBy(0); held < control.length; held += LINE) waitWhile(seat, held, first + from + 1, first + to);
    if (Atomics.load(control, FAILED)) throw new Abandoned();
  };
  for (let next = Atomics.load(control, DRAWN); next < first + count; next = Atomics.load(control, DRAWN)) {
    // It is held before it is drawn, so that a later ticket never takes it for done.
    Atomics.store(control, heldBy(member), next + 1);
    if (Atomics.compareExchange(control, DRAWN, next, next + 1) === next) {
      try {
        if (!Atomics.load(control, FAILED)) work(next - first, { kernels, after });
      } catch (error) {
        if (!(error instanceof Abandoned)) fail(error);
        Atomics.store(control, FAILED, 1);
      }
      if (Atomics.add(control, DONE, 1) + 1 === first + count) Atomics.notify(control, DONE);
    }
    Atomics.store(control, heldBy(member), 0);
    Atomics.notify(control, heldBy(member));
  }
}

export class ThreadTeam implements Team {
  readonly size: number;
  private readonly kept = new Map<object, number>();
  readonly kernels: Kernels;
  private readonly control: Int32Array;
  private keptSoFar = 0;
  private orders?: BroadcastChannel;

  constructor(
    private readonly seat: Seat,
    private readonly helpers: MessagePort[],
  ) {
    this.size = helpers.length + 1;
    this.kernels = seat.kernels;
    this.control = seat.control;
  }

  map<Args extends object, Result>(task: Task<Args, Result>, args: Args, count: number): Result[] {
    if (count === 1) return [task.run(args, 0, { kernels: this.kernels, after: () => {} })];
    const loop = { first: Atomics.load(this.control, DRAWN), count };
    const results = new Array<Result>(count);
    const errors: unknown[] = [];
    this.post({ kind: "loop", task: { module: task.module, name: task.name }, args: pack(args, this.kept), ...loop });
    const work = (ticket: number, turn: Turn): void => {
      results[ticket] = task.run(args, ticket, turn);
    };
    drawTickets(this.seat, loop, work, (error) => errors.push(error));
    waitWhile(this.seat, DONE, 0, loop.first + count - 1);
    for (const port of this.helpers) {
      for (let mail = receiveMessageOnPort(port); mail; mail = receiveMessageOnPort(port)) {
        const reply: Reply = mail.message;
        if ("error" in reply) errors.push(unpackError(reply.error));
        else results[reply.ticket] = unpack(reply.result);
      }
    }
    Atomics.store(this.control, FAILED, 0);
    if (errors.length) throw errors[0];
    return results;
  }

  whenIdle<Args extends object>({ module, name }: Task<Args>, args: Args, count: number): () => void {
    const left = sharedInts(1).fill(count);
    this.post({ kind: "offer", task: { module, name }, args: pack(args, this.kept), left });
    return () => void Atomics.store(left, 0, 0);
  }

  keep(value: object): void {
    if (this.kept.has(value)) return;
    this.post({ kind: "keep", id: this.keptSoFar, value: pack(value, this.kept) });
    this.kept.set(value, this.keptSoFar++);
  }

  forget(value: object): void {
    const id = this.kept.get(value);
    if (id !== undefined) this.post({ kind: "forget", id });
    this.kept.delete(value);
  }

  dismiss(): void {
    if (this.helpers.length) this.post({ kind: "end" });
    this.orders?.close();
  }

  private post(order: Instruction): void {
    // A broadcast reaches only those who listen already.
    if (!this.orders) waitWhile(this.seat, LISTENING, 0, this.helpers.length - 1);
    this.orders ??= new BroadcastChannel(this.seat.channel);
    this.orders.postMessage(order);
    Atomics.add(this.control, POSTED, 1);
    Atomics.notify(this.control, POSTED);
  }
}

/** A helper's whole life: it follows the leader's orders until it is dismissed. */
export async function help(seat: Seat, leader: MessagePort): Promise<void> {
  const orders = new BroadcastChannel(seat.channel);
  // While the helper waits for a module to load, orders arrive as events.
  const arrived: Instruction[] = [];
  orders.onmessage = (event) => arrived.push((event as MessageEvent).data);
  Atomics.add(seat.control, LISTENING, 1);
  Atomics.notify(seat.control, LISTENING);
  try {
    await follow(
      seat,
      leader,
      () => arrived.shift() ?? receiveMessageOnPort(orders as unknown as MessagePort)?.message,
    );
  } finally {
    orders.close();
  }
}

async function follow(seat: Seat, leader: MessagePort, nextOrder: () => Instruction): Promise<void> {
  const { kernels, control } = seat;
  const kept = new Map<number, unknown>();
  const known = new Map<string, Task<unknown, unknown>["run"]>();
  let offer: Offer | undefined;
  for (let followed = 1; ; followed++) {
    while (offer && Atomics.load(control, POSTED) < followed) {
      const ticket = Atomics.sub(offer.left, 0, 1) - 1;
      if (ticket < 0) offer = undefined;
      else offer.work(ticket);
    }
    waitWhile(seat, POSTED, 0, followed - 1);
    const order = nextOrder();
    if (order.kind === "end") return;
    if (order.kind === "keep") kept.set(order.id, unpack(order.value, kept));
    else if (order.kind === "forget") kept.delete(order.id);
    else {
      const key = order.task.module + order.task.name;
      const run = known.get(key) ?? (await resolve<Task<unknown, unknown>["run"]>(order.task));
      known.set(key, run);
      const args = unpack(order.args, kept);
      if (order.kind === "offer") {
        offer = { left: order.left, work: (ticket) => run(args, ticket, { kernels, after: () => {} }) };
        continue;
      }
      const work = (ticket: number, turn: Turn): void => {
        const result = run(args, ticket, turn);
        if (result !== undefined) leader.postMessage({ ticket, result: pack(result) } satisfies Reply);
      };
      drawTickets(seat, order, work, (error) => leader.postMessage({ error: packError(error) }));
    }
  }
}
