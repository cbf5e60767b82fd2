import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { z } from "zod";
import { CHUNK_BYTES, FORMAT_VERSION, MAGIC } from "../../src/batch/encoding.ts";
import { Archive } from "../../src/batch/read-archive.ts";
import { ArchiveWriter, writeArchive } from "../../src/batch/write-archive.ts";
import { workFolder } from "../cli/process.ts";

const folder = workFolder();
let files = 0;

function stored(value: unknown): string {
  const path = join(folder.path, `${files++}.bin`);
  writeArchive(path, path, (put) => put(value));
  return path;
}

const open = (path: string) => new Archive(path, "Make it again");

it("gives back odd numbers, views of a larger buffer and arrays of several chunks, on shared memory", () => {
  const long = Float64Array.from({ length: (2.5 * CHUNK_BYTES) / 8 }, (_, i) => Math.sin(i));
  const value = {
    numbers: [Number.NaN, Infinity, -Infinity, -0, 5e-324, 0.1 + 0.2],
    view: Int32Array.of(1, 2, 3, 4, 5).subarray(1, 4),
    nested: [{ empty: new Float64Array(0), none: [], bytes: Uint8Array.of(7), labels: ["1", 'é"\n'] }],
  };
  const archive = open(stored({ value, long }));
  archive.verify();
  expect(archive.read(z.unknown(), ["value"])).toEqual(value);
  const { buffer } = archive.read(
    z.instanceof(Float64Array),
    ["long"],
    (bytes) => new Uint8Array(new SharedArrayBuffer(bytes)),
  );
  expect(buffer).toBeInstanceOf(SharedArrayBuffer);
  expect(Buffer.from(buffer).equals(Buffer.from(long.buffer))).toBe(true);
});

it("stops a long write within a chunk of an abort", async () => {
  const path = join(folder.path, "aborted.bin");
  const writer = new ArchiveWriter(path, path);
  const controller = new AbortController();
  const writing = writer.putMeanwhile(new Uint8Array(5 * CHUNK_BYTES), controller.signal);
  controller.abort();
  await expect(writing).rejects.toThrow("aborted");
  writer.close();
  expect(readFileSync(path).length).toBeLessThan(2 * CHUNK_BYTES);
});

it("notices every changed byte and every cut", () => {
  const path = stored({ count: 3, values: Float64Array.of(1, 2), labels: ["a"] });
  const sound = readFileSync(path);
  for (let at = 0; at < sound.length; at++) {
    for (const spoilt of [sound.map((byte, i) => (i === at ? ~byte : byte)), sound.subarray(0, at)]) {
      writeFileSync(path, spoilt);
      expect(() => open(path).verify(), `byte ${at}`).toThrow(/is damaged|has format version/);
    }
  }
});

it("asks for a later release where the format is newer", () => {
  const path = stored({});
  writeFileSync(path, readFileSync(path).fill(FORMAT_VERSION + 1, MAGIC.length, MAGIC.length + 1));
  expect(() => open(path)).toThrow("use the release of eigenband that made it, or a later one");
});

it("names a field that is not as the format has it", () => {
  const archive = open(stored({ summary: { count: "three" } }));
  expect(() => archive.read(z.object({ count: z.int() }), ["summary"])).toThrow("summary.count is not as");
});

it("refuses to store what would not come back", () => {
  for (const value of [new Map(), () => 0, new Int16Array(1)])
    expect(() => stored({ value })).toThrow("not plain data");
});
