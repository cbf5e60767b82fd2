/** Jobs for worker threads, which load the compiled code. */

import { sharedFloats, sharedInts } from "../../dist/eigen/memory/shared.js";
import { populateWhenIdle } from "../../dist/eigen/parallel/pages.js";

const exported = (name, run) => ({ module: import.meta.url, name, run });

function waitUntil(counters, at, least) {
  for (let now = Atomics.load(counters, at); now < least; now = Atomics.load(counters, at))
    Atomics.wait(counters, at, now, 1);
}

export const tick = exported("tick", ({ runs, started, gate }, ticket) => {
  Atomics.add(runs, ticket, 1);
  Atomics.add(started, 0, 1);
  waitUntil(gate, 0, 1);
});

/** Ends only when every member of the team holds a ticket. */
export const meet = exported("meet", ({ present, members }) => {
  Atomics.add(present, 0, 1);
  waitUntil(present, 0, members);
});

const gather = (team) => team.map(meet, { present: sharedInts(1), members: team.size }, team.size);

export const offerJob = exported("offerJob", ({ count }, team) => {
  const args = { runs: sharedInts(count), started: sharedInts(1), gate: sharedInts(1).fill(1) };
  team.whenIdle(tick, args, count);
  gather(team);
  waitUntil(args.started, 0, count);
  gather(team);
  return [...args.runs];
});

/** Withdraws the offer while each helper is held in its first ticket. */
export const withdrawJob = exported("withdrawJob", ({ count }, team) => {
  const args = { runs: sharedInts(count), started: sharedInts(1), gate: sharedInts(1) };
  const withdraw = team.whenIdle(tick, args, count);
  waitUntil(args.started, 0, team.size - 1);
  withdraw();
  Atomics.store(args.gate, 0, 1);
  Atomics.wait(sharedInts(1), 0, 0, 50);
  gather(team);
  return args.started[0];
});

/** Fills arrays while their pages are being touched, and returns how many entries did not keep their value. */
export const fillJob = exported("fillJob", ({ lengths }, team) => {
  const arrays = lengths.map((length) => sharedFloats(length + 1).subarray(1));
  let lost = 0;
  for (let round = 1; round <= 20; round++) {
    populateWhenIdle(team, arrays);
    for (const array of arrays) array.fill(Math.PI * round);
    gather(team);
    for (const array of arrays) for (let i = 0; i < array.length; i++) if (array[i] !== Math.PI * round) lost++;
  }
  return lost;
});

/** Ticket 0 ends only once ticket 2 has, which needs ticket 1 alone. Ticket 3 needs them all. */
export const inTurn = exported("inTurn", ({ ended }, ticket, { after }) => {
  if (ticket === 0) waitUntil(ended, 2, 1);
  if (ticket === 1) Atomics.wait(sharedInts(1), 0, 0, 20);
  if (ticket > 1) after(ticket === 2 ? 1 : 0, ticket);
  const seen = [...ended];
  Atomics.store(ended, ticket, 1);
  return seen;
});

export const dependentJob = exported("dependentJob", (_, team) => team.map(inTurn, { ended: sharedInts(4) }, 4));
