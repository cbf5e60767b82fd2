/** Tables, facts and the verdict as text for the terminal. */

import { styleText } from "node:util";
import type { Verdict } from "../run/verdict.ts";
import { type Column, groupsOf } from "./columns.ts";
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
