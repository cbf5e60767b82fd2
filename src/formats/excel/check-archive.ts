/**
 * Looks through a workbook before read-excel-file does, which unpacks without limit or checksum, fills the space between
 * distant cells, and reads a formula that failed or was never calculated as an empty cell.
 */

import type { Input } from "../scan/input.ts";
import { MAX_CELLS, MAX_TEXT_BYTES, tooLarge } from "../scan/limits.ts";
import { listZip } from "../scan/zip.ts";

/** A row, or a cell with its content. Some writers give tags a prefix. */
const ROW_OR_CELL = /<(?:\w+:)?(row|c)(\s[^<>]*)>/g;
const CELL_END = /<\/(?:\w+:)?c>/g;
const FORMULA = /<(\w+:)?f[\s/>]/;
const VALUE = /<(\w+:)?v(\s[^<>]*)?>[^<]/;

const attribute = (tag: string, name: string): string | undefined =>
  new RegExp(`\\s(?:\\w+:)?${name}\\s*=\\s*(["'])(.*?)\\1`).exec(tag)?.[2];

const ADDRESS = /\sr\s*=\s*["']([A-Z]*)([^"']*)["']/;
const TYPE = /\st\s*=\s*["'](\w+)/;

const tagsNamed = (xml: string, name: string): string[] =>
  xml.match(new RegExp(`<(\\w+:)?${name}\\s[^<>]*>`, "g")) ?? [];

const LETTERS = 26;
const columnNumber = (letters: string): number =>
  [...letters].reduce((number, letter) => number * LETTERS + letter.charCodeAt(0) - "A".charCodeAt(0) + 1, 0);

/** The cells that the sheet spans from A1, and the first that has no value though it should. */
function surveySheet(input: Input, xml: string): { cells: number; failed?: string } {
  let rows = 0;
  let columns = 1;
  let failed: string | undefined;
  let end = 0;
  for (const { 0: tag, 1: kind, 2: attributes, index } of xml.matchAll(ROW_OR_CELL)) {
    const [, letters = "", digits = "1"] = ADDRESS.exec(attributes) ?? [];
    if (!/^\d+$/.test(digits)) throw input.malformed("a cell of the workbook has no valid address");
    rows = Math.max(rows, Number(digits));
    if (kind === "row" || tag.endsWith("/>")) continue;
    columns = Math.max(columns, columnNumber(letters));
    const isInsideAnother = index < end;
    CELL_END.lastIndex = index;
    end = CELL_END.exec(xml)?.index ?? -1;
    if (isInsideAnother || end < 0) throw input.malformed("a cell of the workbook has no end");
    const content = xml.slice(index, end);
    const type = TYPE.exec(attributes)?.[1];
    if (type === "e" || (type !== "str" && FORMULA.test(content) && !VALUE.test(content))) failed ??= letters + digits;
  }
  return { cells: rows * columns, failed };
}

/** For each sheet, in the order of the tabs, the address of its first cell with an error or an uncalculated formula. */
export function checkArchive(input: Input): (string | undefined)[] {
  if (input.size > MAX_TEXT_BYTES) throw tooLarge(input, input.size, MAX_TEXT_BYTES, "bytes in a workbook");
  const members = listZip(input, MAX_TEXT_BYTES);
  const texts = new Map<string, string>();
  for (const [name, open] of members)
    if (/\.(xml|rels)$/.test(name)) texts.set(name, open().whole().toString("latin1"));
  const workbook = texts.get("xl/workbook.xml");
  if (!workbook) throw input.fault("unsupported", "this Office file is no .xlsx workbook", "Save it as .xlsx or CSV");
  const links = tagsNamed(texts.get("xl/_rels/workbook.xml.rels") ?? "", "Relationship");
  const targets = new Map(links.map((link) => [attribute(link, "Id"), attribute(link, "Target") ?? ""]));
  let spanned = 0;
  return tagsNamed(workbook, "sheet").map((sheet) => {
    const target = targets.get(attribute(sheet, "id")) ?? "";
    const xml = texts.get(target.startsWith("/") ? target.slice(1) : `xl/${target}`);
    if (xml === undefined) throw input.malformed("a sheet of the workbook is missing");
    const { cells, failed } = surveySheet(input, xml);
    spanned += cells;
    if (spanned > MAX_CELLS) throw tooLarge(input, spanned, MAX_CELLS, "cells");
    return failed;
  });
}
