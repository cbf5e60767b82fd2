/** A recovery matrix: a row for each quantity, such as a member force, and a column for each equation of the input. */

import { shareInts } from "../../eigen/memory/shared.ts";
import type { RowMatrix } from "../../eigen/sparse/matrix.ts";
import { InputError } from "../errors.ts";
import { Entries, type FileMatrix } from "../formats/content/entries.ts";
import type { FormatName } from "../formats/formats.ts";
import { listMatrices } from "../formats/matrix-file.ts";
import { pickMatrix } from "../formats/pick-matrix.ts";
import { NamedPlace, type Place } from "../formats/scan/input.ts";
import { checkSizes } from "../formats/scan/limits.ts";
import { withInput } from "../formats/scan/open.ts";
import { compress } from "./matrices/compress.ts";
import { splitName } from "./matrices/read-sources.ts";
import type { RecoverySource } from "./source.ts";

export interface Recovery {
  readonly matrix: RowMatrix;
  readonly names: readonly string[];
}

export interface RecoveryOptions {
  readonly recover?: RecoverySource;
  readonly recoverNames?: string | readonly string[];
}

type Rectangle = Pick<FileMatrix, "rows" | "columns" | "entries" | "unsized">;

function readFile(source: string, format: FormatName): Promise<FileMatrix> {
  const { path, name } = splitName(source);
  return withInput(path, async (input) => pickMatrix(input, (await listMatrices(input, format)).stored, "recovery matrix", name).read());
}

const TRIPLET_COLUMNS = 3;

async function ofFile(place: Place, source: string, equations: number): Promise<Rectangle> {
  const table = await readFile(source, "dense");
  const areTriplets = table.textFormat === "dense" && table.columns === TRIPLET_COLUMNS && equations !== TRIPLET_COLUMNS;
  const read = areTriplets ? await readFile(source, "triplets") : table;
  const { rows, columns, entries } = read;
  if (read.labels?.keys)
    throw place.fault("labels-differ", "its rows are labelled as equations", "Give a matrix with a row for each quantity");
  for (let at = 0, count = read.triangles === "one" ? entries.count : 0; at < count; at++)
    if (entries.row[at] !== entries.column[at]) entries.add(entries.column[at], entries.row[at], entries.value[at]);
  if (read.unsized) return { ...read, rows: entries.row.subarray(0, entries.count).reduce((most, row) => Math.max(most, row + 1), 0), columns: entries.column.subarray(0, entries.count).reduce((most, column) => Math.max(most, column + 1), 0) };
  if (columns !== 1 || rows !== equations) return read;
  [entries.row, entries.column] = [entries.column, entries.row];
  return { rows: 1, columns: rows, entries };
}

function ofArrays(place: Place, source: Exclude<RecoverySource, string>, equations: number): Rectangle {
  const entries = new Entries(place);
  if ("values" in source && typeof source.values !== "function" && "rows" in source) {
    const { rows, columns, values } = source;
    if (rows?.length !== values?.length || columns?.length !== values?.length)
      throw place.fault("bad-arrays", "rows, columns and values differ in length", "Give one of each for every entry");
    const count = Array.from(rows).reduce((most, row) => Math.max(most, row + 1), 0);
    for (let at = 0; at < values.length; at++) entries.addChecked(rows[at], columns[at], values[at], count, equations);
    return { rows: count, columns: equations, entries };
  }
  if (!Array.isArray(source))
    throw place.fault("bad-arrays", "this is no matrix", "Pass a path, an array of rows, or { rows, columns, values }");
  const odd = source.find((row) => row?.length !== equations);
  if (odd !== undefined) return { rows: source.length, columns: odd?.length ?? 0, entries };
  for (const [i, row] of source.entries())
    for (let j = 0; j < equations; j++) if (row[j] !== 0) entries.addChecked(i, j, row[j], source.length, equations);
  return { rows: source.length, columns: equations, entries };
}

async function namesOf(source: RecoveryOptions["recoverNames"], rows: number): Promise<readonly string[]> {
  if (source === undefined) return Array.from({ length: rows }, (_, row) => `R${row + 1}`);
  const lines = async (path: string): Promise<string[]> =>
    (await withInput(path, (input) => input.whole().toString())).split(/\r\n?|\n/).map((line) => line.trim()).filter(Boolean);
  const names = typeof source === "string" ? await lines(source) : source;
  if (names.length === rows) return names;
  throw new InputError("sizes-differ", `--recover-names has ${names.length} names for ${rows} rows; give one on each line, with no title`);
}

export async function loadRecovery({ recover, recoverNames }: RecoveryOptions, equations: number): Promise<Recovery | undefined> {
  if (recover === undefined) {
    if (recoverNames === undefined) return undefined;
    throw new InputError("usage", "--recover-names names the rows of --recover, which is not given");
  }
  const place = new NamedPlace(typeof recover === "string" ? recover : "recover");
  const { rows, columns, entries, unsized } =
    typeof recover === "string" ? await ofFile(place, recover, equations) : ofArrays(place, recover, equations);
  if (!rows || (unsized ? columns > equations : columns !== equations)) {
    const remedy = rows === equations ? "Transpose it" : "Give a row for each quantity, and a column for each equation";
    throw place.fault("sizes-differ", `the recovery matrix is ${rows} × ${columns}, but the model has ${equations} equations`, remedy);
  }
  checkSizes(place, rows, equations, entries.count);
  const loose = { run: entries.row, index: entries.column, values: entries.value, count: entries.count };
  const { start, index, values } = compress(loose, Math.max(rows, equations));
  const matrix = { rows, columns: equations, start: shareInts(start.subarray(0, rows + 1)), index, values };
  return { matrix, names: await namesOf(recoverNames, rows) };
}
