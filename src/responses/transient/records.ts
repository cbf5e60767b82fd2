/** The records of a time history, on one list of times. */

import { InputError } from "../../errors.ts";
import { TURN } from "../../modes/hertz.ts";
import type { TransientRequest } from "../../run/response-options.ts";
import type { SignalLoad } from "../superposition/signals.ts";

export interface Records {
  readonly time: Float64Array;
  /** By load, and scaled. */
  readonly signals: readonly Float64Array[];
  /** The largest of the records' root-mean-square frequencies. */
  readonly meanHz: number;
}

/** Times this close, as a share of the shortest step, are one time that two records have rounded differently. */
const SAME_TIME = 1e-6;

/** A longer history is a mistyped --duration. */
const MOST_SAMPLES = 2e7;

/** 7 times 0.01 is not 0.07. */
const tidy = (time: number): number => Number(time.toPrecision(14));

function timesOf({ along, values, place }: SignalLoad, step?: number): number[] {
  if (!along && !step)
    throw place.fault("no-step", "the record has no column of times", "Give its time step with --step");
  const times = values.map((_, at) => tidy(along?.[at] ?? at * (step ?? 0)));
  const back = times.findIndex((time, at) => at > 0 && !(time > times[at - 1]));
  if (back < 0) return times;
  const cause = `the times do not increase: ${times[back]} follows ${times[back - 1]}, in row ${back + 1} of the numbers`;
  throw place.fault("bad-signal", cause, "Correct them; for a jump, give two times close together");
}

/** A record is zero outside its own times. It jumps there within this share of the shortest step. */
const JUMP_SHARE = 1e-4;

function padded(
  times: readonly number[],
  values: readonly number[],
  jump: number,
): { times: number[]; values: number[] } {
  const before = values[0] ? [tidy(times[0] - jump)] : [];
  const after = values.at(-1) ? [tidy(times[times.length - 1] + jump)] : [];
  return { times: [...before, ...times, ...after], values: [...before.map(() => 0), ...values, ...after.map(() => 0)] };
}

function sampled({ times, values }: ReturnType<typeof padded>, time: Float64Array): Float64Array {
  let next = 0;
  return time.map((now) => {
    while (times[next] < now) next++;
    if (next === 0 || next === times.length) return times[next] === now ? values[next] : 0;
    return values[next] + ((values[next - 1] - values[next]) * (times[next] - now)) / (times[next] - times[next - 1]);
  });
}

/** √(∫ġ² / ∫g²) / 2π, about the mean of g. */
function meanFrequency(time: readonly number[], signal: readonly number[]): number {
  let rate = 0;
  let sum = 0;
  let square = 0;
  for (let at = 1; at < time.length; at++) {
    const step = time[at] - time[at - 1];
    const [from, to] = signal.slice(at - 1, at + 1);
    rate += (to - from) ** 2 / step;
    sum += (step * (from + to)) / 2;
    square += (step * (from * from + from * to + to * to)) / 3;
  }
  return rate && Math.sqrt(rate / (square - sum ** 2 / (time[time.length - 1] - time[0]))) / TURN;
}

export function recordsOf(loads: readonly SignalLoad[], { step, scale = 1, duration }: TransientRequest): Records {
  if (step && loads.every(({ along }) => along))
    throw new InputError("usage", "--step is for a record of one column, but every record has its own times");
  const own = loads.map((load) => timesOf(load, step));
  const shortest = own
    .flatMap((times) => times.slice(1).map((time, at) => time - times[at]))
    .reduce((a, b) => Math.min(a, b));
  const records = own.map((times, at) =>
    padded(
      times,
      loads[at].values.map((value) => scale * value),
      JUMP_SHARE * shortest,
    ),
  );
  const start = Math.min(...own.map(([first]) => first));
  const last = Math.max(...own.map((times) => times[times.length - 1]));
  const end = duration ? tidy(start + duration) : last;
  const all = Float64Array.from(records.flatMap(({ times }) => times)).sort();
  const lastStep = Math.min(...own.map((times) => times[times.length - 1] - times[times.length - 2]));
  const further = Math.max(0, Math.ceil((end - last) / lastStep));
  if (further > MOST_SAMPLES)
    throw new InputError("usage", `--duration ${duration} would take ${further} more steps; it is in seconds`);
  const candidates = [...all, ...Array.from({ length: further }, (_, at) => tidy(last + (at + 1) * lastStep))];
  const isNew = (time: number, at: number): boolean => !(time - candidates[at - 1] <= SAME_TIME * shortest);
  const time = Float64Array.from([
    ...candidates.filter(
      (now, at) =>
        now >= start &&
        end - now > SAME_TIME * shortest &&
        (now === start ? candidates[at - 1] !== now : isNew(now, at)),
    ),
    end,
  ]);
  const signals = records.map((record) => sampled(record, time));
  return { time, signals, meanHz: Math.max(...own.map((times, at) => meanFrequency(times, loads[at].values))) };
}
