import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { z } from "zod";
import { FORMAT_VERSION } from "../../src/batch/encoding.ts";
import { Archive } from "../../src/batch/read-archive.ts";
import { ROOT } from "../cli/process.ts";
import { MODEL, membraneFolder } from "./commands.ts";
import { membraneEigenvalues } from "./membrane.js";

const FIXTURES = join(ROOT, "test/fixtures/batch");
const { at, json, succeed, states, expectLowest } = membraneFolder(11, 13);

it.each(readdirSync(FIXTURES))("a folder of %s opens, runs its missing part, and merges", async (name) => {
  cpSync(join(FIXTURES, name), at(name), { recursive: true });
  expect(await states(name)).toEqual(["done", "missing", "done"]);
  await succeed(`batch run ${name}`);
  await expectLowest(name, 9, "--vtu modes.vtu");
  const masses = ({ modes }) => modes.map((mode) => mode.effectiveMass.DZ);
  const solved = masses(await json(`solve ${MODEL} --lowest 9`));
  expect(masses(await json(`batch merge ${name}`))).toEqual(solved.map((mass) => expect.closeTo(mass, 5)));
  const sizes = ({ modes }) => modes.map((mode) => Math.log10(mode.eigenvalueUncertainty));
  const uncertainties = sizes(await json(`solve ${MODEL} --lowest 9`));
  // They are at the level of the arithmetic, where the residual has its share too.
  for (const [at, size] of sizes(await json(`batch merge ${name}`)).entries())
    expect(Math.abs(size - uncertainties[at])).toBeLessThan(4);
});

it.each(readdirSync(FIXTURES))("planning a folder of %s again keeps its parts", async (name) => {
  cpSync(join(FIXTURES, name), at(`${name}-again`), { recursive: true });
  await succeed(`batch plan ${MODEL} --lowest 9 --parts 3 --dir ${name}-again`);
  expect(await states(`${name}-again`)).toEqual(["done", "missing", "done"]);
});

it("the status tells estimated ranks from counted ones", async () => {
  const estimated = async (name) => {
    const folder = join(FIXTURES, name);
    const { parts } = JSON.parse((await succeed(["batch", "status", folder, "--json", "-"])).stdout);
    const { stdout } = await succeed(["batch", "status", folder]);
    return [parts.map((part) => part.estimated), stdout.includes("about")];
  };
  expect(await estimated("version-3")).toEqual([[false, false, false], false]);
  expect(await estimated("version-3-estimated")).toEqual([[false, true, false], true]);
});

it("finished parts list the modes that they hold, in place of the plan's estimates", async () => {
  cpSync(join(FIXTURES, "version-3-estimated"), at("finished"), { recursive: true });
  const { parts } = await json("batch run finished");
  const exact = membraneEigenvalues(11, 13).map((value) => Math.sqrt(value) / (2 * Math.PI));
  const firsts = parts.map(({ fromHz }) => exact.filter((hertz) => hertz < fromHz).length + 1);
  expect(parts.map((part) => part.firstMode)).toEqual(firsts);
  expect(parts.map((part) => part.firstMode + part.modes)).toEqual([...firsts.slice(1), 10]);
});

/** Every field in a value, with its type. The names of the stages that were timed are free. */
function fieldsOf(value, place = ""): string[] {
  if (typeof value !== "object" || ArrayBuffer.isView(value)) return [`${place}: ${value.constructor.name}`];
  if (place.endsWith(".seconds")) return [place];
  const inner = (name: string) => (Array.isArray(value) ? `${place}[]` : `${place}.${name}`);
  return [...new Set(Object.entries(value).flatMap(([name, field]) => fieldsOf(field, inner(name))))].sort();
}

it("what is stored today has the fields of this version's fixture", async () => {
  await succeed(`batch plan ${MODEL} --lowest 9 --parts 3 --dir today`);
  await succeed("batch run today --part 1");
  for (const file of ["plan.bin", "part-0001.bin"]) {
    const [today, fixture] = [at("today"), join(FIXTURES, `version-${FORMAT_VERSION}`)].map((folder) =>
      fieldsOf(new Archive(join(folder, file), "").read(z.unknown(), [])).filter((field) => !/warnings/.test(field)),
    );
    expect(today, "the stored types have changed: see CONTRIBUTING.md, Changing the batch format").toEqual(fixture);
  }
});
