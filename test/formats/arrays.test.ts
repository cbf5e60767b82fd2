import { expect, test } from "vitest";
import { compressedMatrix } from "../../src/formats/content/layouts.ts";
import { NamedPlace } from "../../src/formats/scan/input.ts";
import { expectRefusal, full, labelsOf, load } from "./files.ts";

const values = Float64Array.of(2, -1, 3);
const TRIPLETS = { size: 2, rows: Int32Array.of(0, 1, 1), columns: Int32Array.of(0, 0, 1), values };

test.each([
  ["triplets", TRIPLETS],
  ["compressed rows", { size: 2, rowStart: [0, 1, 3], columns: [0, 0, 1], values }],
  ["compressed columns", { size: 2, columnStart: [0, 1, 3], rows: [0, 0, 1], values }],
])("%s are copied to shared memory", async (_, stiffness) => {
  const before = structuredClone(stiffness);
  const model = await load({ stiffness, dofs: { nodes: [4, "4"], components: ["DX", 6] } });
  expect([full(model.stiffness).flat(), labelsOf(model), stiffness]).toEqual([
    [2, -1, -1, 3],
    ["4 DX", "4 DRZ"],
    before,
  ]);
  const { start, index, values } = model.stiffness;
  for (const array of [start, index, values]) expect(array.buffer).toBeInstanceOf(SharedArrayBuffer);
});

test.each([
  [undefined, "bad-arrays", /neither a path/],
  [[[1]], "bad-arrays", /CSR/],
  [{ ...TRIPLETS, size: undefined }, "bad-arrays", /size is undefined/],
  [{ ...TRIPLETS, rows: [0, 1] }, "bad-arrays", /rows has 2 elements, not 3/],
  [{ ...TRIPLETS, rows: [1, 2, 2] }, "index-out-of-range", /rows\[1\] is 2.*0 to 1/],
  [{ ...TRIPLETS, values: [1, Number.NaN, 1] }, "not-finite", /values\[1\]/],
  [{ size: 2, rowStart: [1, 2, 4], columns: [0, 0, 1], values }, "bad-arrays", /rowStart\[0\] is 1/],
  [{ size: 2, rowStart: [0, 1, 2], columns: [0, 0, 1], values }, "bad-arrays", /rowStart\[2\] is 2/],
])("refusal %#", (stiffness, code, pattern) => expectRefusal(load({ stiffness }), code, pattern));

test("components count from 1, and labels come in equal numbers", async () => {
  await expectRefusal(
    load({ stiffness: TRIPLETS, dofs: { nodes: [1, 1], components: [0, 1] } }),
    "bad-arrays",
    /1 to 6/,
  );
  await expectRefusal(
    load({ stiffness: TRIPLETS, dofs: { nodes: [1, 1], components: [1] } }),
    "bad-arrays",
    /components/,
  );
});

test.each([
  ["by rows", [0, 3, 1], [1, 2, 3], "index-out-of-range", /row 2, column 4/],
  ["by columns", [0, 1.5, 1], [1, 2, 3], "index-out-of-range", /row 2.5, column 2/],
  ["by columns", [0, 2, 7], [1, Number.NaN, 3], "not-finite", /row 3, column 2/],
])("a matrix compressed %s names its first bad entry", (order, index, values, code, message) => {
  const read = () => compressedMatrix(new NamedPlace("K"), [3, 3], order, { start: [0, 1, 2, 3], index, values });
  expect(read).toThrow(expect.objectContaining({ code, message: expect.stringMatching(message) }));
});
