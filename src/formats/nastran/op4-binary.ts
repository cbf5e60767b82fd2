/** OUTPUT4 as Fortran records, in either byte order and with words of 4 or 8 bytes. */

import { Entries, type FileMatrix, type StoredMatrix } from "../content/entries.ts";
import { BinaryReader, bytesOf } from "../scan/binary.ts";
import { type Input, NamedPlace } from "../scan/input.ts";
import { addRun, checkHeader, finishMatrix, isBigmat, type Op4Header, shapeOf, stringOf } from "./op4.ts";

/** Columns, rows, form, type, and two words of name. */
const HEADER_WORDS = 6;

class Records extends BinaryReader {
  readonly wordBytes: number;
  /** Where the current record's content ends. */
  end = 0;
  private length = 0;

  constructor(input: Input, position: number) {
    super(input, input.head()[0] !== 0);
    this.wordBytes = this.int32() / HEADER_WORDS;
    if (this.wordBytes !== 4 && this.wordBytes !== 8) throw input.malformed("the file starts with no OUTPUT4 header");
    this.position = position;
  }

  word(): number {
    return this.wordBytes === 4 ? this.int32() : this.int64();
  }

  open(): void {
    this.length = this.int32();
    this.end = this.position + this.length;
  }

  /** A record's length stands before it and after it. */
  close(): void {
    this.skip(this.end - this.position);
    if (this.int32() !== this.length) throw this.input.malformed(`the record that ends at byte ${this.end} is damaged`);
  }
}

function readMatrix(input: Input, header: Op4Header, position: number): FileMatrix {
  const place = new NamedPlace(`${input.name}:${header.name}`);
  checkHeader(place, header);
  const records = new Records(input, position);
  const { wordBytes } = records;
  const type = header.type === 1 && wordBytes === 4 ? "f4" : "f8";
  const bigmat = isBigmat(header);
  const entries = new Entries(place);
  for (records.open(); ; records.close(), records.open()) {
    const [column, firstRow] = [records.word(), records.word(), records.word()];
    if (column === header.columns + 1) return finishMatrix(header, entries);
    while (records.position < records.end) {
      const [words, row] =
        firstRow === 0
          ? stringOf(records.word(), bigmat ? records.word() : undefined)
          : [(records.end - records.position) / wordBytes, firstRow];
      addRun(entries, header, row, column, records.numbers(type, (words * wordBytes) / bytesOf(type)));
    }
  }
}

export function read(input: Input): StoredMatrix[] {
  const records = new Records(input, 0);
  const matrices: StoredMatrix[] = [];
  while (records.remaining > 0) {
    records.open();
    const columns = records.word();
    const signedRows = records.word();
    const form = records.word();
    const type = records.word();
    const name = records
      .bytes(2 * records.wordBytes)
      .toString("latin1")
      .replace(/[\0 ]/g, "");
    records.close();
    const header = { name, columns, signedRows, form, type };
    const { position } = records;
    matrices.push({ name, shape: shapeOf(header), read: () => readMatrix(input, header, position) });
    for (let column = Number.NaN; column !== columns + 1; records.close()) {
      records.open();
      column = records.word();
    }
  }
  return matrices;
}
