// The plan of a large model leaves the origin to its first part. These models are just large enough for that.

import { writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { openBatch } from "../../src/batch/folder.ts";
import { boxLaplacian } from "../support/matrices.ts";
import { membraneFolder } from "./commands.ts";

const { at, run, succeed } = membraneFolder(1, 1);
const box = boxLaplacian(21, 23, 25);
const [first, second] = [box.size, box.size + 1];

/** The box on a foundation of this stiffness, with more entries of K on equations without mass. */
async function plan(name: string, request: string, foundation = 0, massless = []) {
  const size = massless.length ? second + 1 : box.size;
  const write = (file: string, entries) => {
    const lines = entries.map(([i, j, value]) => `${i + 1} ${j + 1} ${value}`);
    const head = ["%%MatrixMarket matrix coordinate real symmetric", `${size} ${size} ${lines.length}`];
    writeFileSync(at(file), `${[...head, ...lines].join("\n")}\n`);
  };
  write(`${name}-K.mtx`, [...box.entries.map(([i, j, k]) => [i, j, i === j ? k + foundation : k]), ...massless]);
  write(
    `${name}-M.mtx`,
    box.eigenvalues.map((_, i) => [i, i, 1]),
  );
  return run(`batch plan ${name}-K.mtx ${name}-M.mtx --digits exact ${request} --parts 3 --no-shapes --dir ${name}`);
}

describe.concurrent("a plan that assumes its origin", () => {
  it.each([
    ["stable", 0],
    ["unstable within the first part", 4],
    ["unstable beyond the first part", 35],
    ["unstable beyond the request", 90],
  ])("gives the modes of a model that is %s, with its parts solved from the last", async (_, unstable) => {
    const name = `unstable-${unstable}`;
    const foundation = unstable && -(box.eigenvalues[unstable - 1] + box.eigenvalues[unstable]) / 2;
    expect((await plan(name, "--lowest 60", foundation)).status).toBe(0);
    const { plan: stored } = openBatch(at(name));
    expect(stored.origin.isAssumed).toBe(true);
    for (let part = stored.parts.length; part > 0; part--) await succeed(`batch run ${name} --part ${part} --jobs 1`);
    const { modes, warnings } = JSON.parse((await run(`batch merge ${name} --json -`)).stdout);
    const exact = box.eigenvalues.slice(0, 60).map((value) => expect.closeTo(value + foundation, 10));
    expect(modes.map((mode) => mode.eigenvalue)).toEqual(exact);
    const said = warnings.filter(({ code }) => code === "unstable").map(({ message }) => message.match(/\d+/)[0]);
    expect(said).toEqual(unstable ? [String(unstable)] : []);
  });

  it.each([
    ["lowest", "--lowest 60"],
    ["band", "--band 0 0.12"],
  ])("counts twice at most for a %s request", async (name, request) => {
    await plan(name, request);
    const { account } = openBatch(at(name));
    expect(account.spending.reduce((sum, { factorizations }) => sum + factorizations, 0)).toBeLessThanOrEqual(2);
  });

  const pair = (coupling: number) => [
    [first, first, 1],
    [second, first, coupling],
    [second, second, 1],
  ];

  it("still refuses a mechanism", async () => {
    const refused = await plan("mechanism", "--lowest 60", 0, pair(-1));
    expect(refused).toMatchObject({ status: 2, stderr: expect.stringContaining("the model has a mechanism") });
  });

  it("leaves it to the first part to refuse a stiffness that no shift makes definite, and then nothing merges", async () => {
    await plan("indefinite", "--lowest 60", 0, pair(-1.5));
    const refused = await run("batch run indefinite --part 1");
    expect(refused).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("negative pivots are at equation 120"),
    });
    for (const part of [2, 3]) await run(`batch run indefinite --part ${part}`);
    expect((await run("batch merge indefinite")).status).toBe(3);
  });
});
