/** Results as text for the terminal. */

import { styleText } from "node:util";
import type { CountResult, Inspection } from "../analyses/results.ts";
import { bytes, counted, significant, whole } from "../numbers.ts";
import type { Verdict } from "../run/verdict.ts";
import { type Column, groupsOf, modeColumns, type ResultWithModes } from "./columns.ts";
import { digitsInWords, notesOf, requestInWords } from "./sentences.ts";
import { verdictInWords } from "./verdict.ts";

const COLUMN_GAP = " ";
const GROUP_GAP = "   ";
const VERDICT_COLOURS = { verified: "green", uncertain: "yellow", unproved: "yellow", failed: "red" } as const;

/** Colours text only for a terminal that wants it. */
export function paint(colour: "green" | "yellow" | "red", text: string, stream: NodeJS.WriteStream): string {
  return stream.isTTY && stream.hasColors() ? styleText(colour, text) : text;
}

function groupLines(group: readonly Column[]): string[] {
  const strips = group.map(({ subtitle, cells }) => [subtitle, ...cells]);
  const width = strips.flat().reduce((widest, text) => Math.max(widest, text.length), 0);
  const rows = strips[0].map((_, row) => strips.map((strip) => strip[row].padStart(width)).join(COLUMN_GAP));
  const { title } = group[0];
  return [title, ...rows].map((line) => line.padStart(Math.max(title.length, rows[0].length)));
}

export function tableLines(columns: readonly Column[]): string[] {
  const groups = groupsOf(columns).map(groupLines);
  const lines = groups[0].map((_, row) => groups.map((group) => group[row]).join(GROUP_GAP));
  return lines.map((line) => line.trimEnd()).filter(Boolean);
}

/** Names and values in two columns. */
export function factLines(facts: readonly (readonly [string, string])[]): string[] {
  const width = Math.max(...facts.map(([name]) => name.length));
  return facts.map(([name, value]) => name.padEnd(width) + GROUP_GAP + value);
}

export function verdictLine(verdict: Verdict, stream: NodeJS.WriteStream): string {
  const { headline, grounds } = verdictInWords(verdict);
  return `${paint(VERDICT_COLOURS[verdict.level], headline, stream)}: ${grounds}`;
}

export function modesText(result: ResultWithModes, stream: NodeJS.WriteStream): string[] {
  return [
    `${counted(result.equations, "equation")}; ${requestInWords(result.request)}`,
    "",
    ...(result.modes.length ? [...tableLines(modeColumns(result)), ""] : []),
    ...notesOf(result),
    verdictLine(result.verdict, stream),
  ];
}

export function countText({ bands }: CountResult): string[] {
  const column = (title: string, key: "fromHz" | "toHz" | "count"): Column => ({
    title,
    subtitle: "",
    cells: bands.map((band) => (key === "count" ? whole(band[key]) : String(band[key]))),
  });
  const total = bands.reduce((sum, band) => sum + band.count, 0);
  return [
    ...tableLines([column("From, Hz", "fromHz"), column("To, Hz", "toHz"), column("Modes", "count")]),
    "",
    `The Sturm test counts ${counted(total, "mode")} from ${bands[0].fromHz} to ${bands[bands.length - 1].toHz} Hz.`,
  ];
}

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
