/** What `inspect` found, for the terminal. */

import type { Inspection } from "../analyses/results.ts";
import { bytes, counted, significant, whole } from "../numbers.ts";
import { digitsInWords } from "./sentences.ts";
import { factLines } from "./terminal.ts";

export function inspectionText(model: Inspection): string[] {
  const ifAny = (name: string, count: number): [string, string][] => (count ? [[name, whole(count)]] : []);
  const masses = Object.entries(model.totalMass).map(([name, mass]) => `${name} ${significant(mass)}`);
  const facts: [string, string][] = [
    ["Equations", whole(model.equations)],
    ...ifAny("  fixed or empty", model.equations - model.activeEquations),
    ...ifAny("  without mass", model.masslessEquations),
    ...ifAny("  Lagrange multipliers", model.multipliers),
    ...ifAny("  held by penalties", model.penalties),
    ["Separate parts", whole(model.parts)],
    ["Entries of K, lower triangle", whole(model.stiffnessEntries)],
    ["Entries of M, lower triangle", whole(model.massEntries)],
    ["Precision", digitsInWords(model)],
    ["Total mass", masses.join(", ") || "needs directions: --dofs or --components"],
    ["Ordering", model.ordering],
    ["Entries of the factor", whole(model.factorEntries)],
    ["Work per factorization", `${significant(model.factorFlops / 1e9, 3)} GFLOP`],
    ["Largest front", whole(model.largestFront)],
    ["Skyline bandwidth; profile", `${whole(model.bandwidth)}; ${whole(model.profile)}`],
    ["Memory for a solve", bytes(model.memoryBytes)],
    ["  with the factor on disk", bytes(model.leastMemoryBytes)],
    ["Kernels", `${model.run.kernels}, ${counted(model.run.jobs, "thread")}`],
  ];
  const faults = model.faults.map((fault) => `A solve would refuse this model: ${fault.message}`);
  const sound = model.definitenessChecked
    ? "A solve would accept this model."
    : "No fault shows without a factorization.";
  return [...factLines(facts), "", ...(faults.length ? faults : [sound])];
}
