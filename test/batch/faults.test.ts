import { spawnSync } from "node:child_process";
import { rmSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { beforeAll, describe, expect, it } from "vitest";
import { MAIN } from "../cli/process.ts";
import { seeded } from "../support/matrices.ts";
import { fault, MODEL, membraneFolder } from "./commands.ts";

const { path, at, bytes, copy, list, start, run, succeed, states, expectLowest } = membraneFolder(12, 12);

/** Enough equations for the work to go to threads. */
const large = membraneFolder(30, 31);

const MODES = 20;
const PLAN = `batch plan ${MODEL} --lowest ${MODES} --parts 3`;
const PARTS = ["part-0001.bin", "part-0002.bin", "part-0003.bin"];
const saying = (status: number, message: string) => ({ status, stderr: expect.stringContaining(message) });

/** Tells a file that was left alone from one that was written again. */
const identity = (...names: string[]) => `${statSync(at(...names)).ino} ${statSync(at(...names)).mtimeMs}`;

/** A last run must finish the job, leave no litter, and touch none of `kept`. */
async function expectRecovery(name: string, kept: string[] = []) {
  const before = kept.map((file) => identity(name, file));
  await succeed(`batch run ${name}`);
  expect(kept.map((file) => identity(name, file))).toEqual(before);
  expect(list(name).filter((file) => !file.endsWith(".foreign"))).toEqual([...PARTS, "plan.bin"]);
  await expectLowest(name, MODES);
}

function flipByte(name: string, file: string, share: number) {
  const content = bytes(name, file);
  content[Math.floor(share * content.length)] ^= 1;
  writeFileSync(at(name, file), content);
}

beforeAll(async () => {
  await succeed(`${PLAN} --dir planned`);
  copy("planned", "solved");
  await succeed("batch run solved");
});

describe.concurrent.skipIf(process.platform === "win32")("after kill -9", () => {
  it("at random moments, finished parts stand and the rest is solved", async () => {
    const { expectLowest, start, succeed, states } = large;
    await succeed(`batch plan ${MODEL} --lowest 120 --parts 8 --dir job`);
    const random = seeded(6);
    const finished = new Map<string, number>();
    const writtenAt = (file: string) => statSync(large.at("job", file)).mtimeMs;
    for (let kills = 0; kills < 5; kills++) {
      const { child, ended } = start("batch run job --jobs 2 --parallel bands");
      // The first line says that a part is done, so that the others are under way.
      child.stderr.once("data", () => setTimeout(40 * random()).then(() => child.kill("SIGKILL")));
      await ended;
      for (const file of large.list("job"))
        if (file.endsWith(".bin") && !finished.has(file)) finished.set(file, writtenAt(file));
    }
    expect((await states("job")).filter((state) => state !== "done" && state !== "missing")).toEqual([]);
    await succeed("batch run job");
    expect(large.list("job").filter((file) => !file.endsWith(".bin"))).toEqual([]);
    expect([...finished.keys()].map(writtenAt)).toEqual([...finished.values()]);
    await expectLowest("job", 120);
  });

  it("at every other step of writing a part, it is there whole or not at all", async () => {
    copy("solved", "steps");
    rmSync(at("steps", PARTS[1]));
    let kills = 0;
    for (let step = 1; !list("steps").includes(PARTS[1]); step += 2) {
      kills += Number((await run("batch run steps --quiet", fault("kill", step))).signal === "SIGKILL");
    }
    expect(kills).toBeGreaterThan(4);
    await expectRecovery("steps", PARTS);
  });

  it("during the plan, there is none, and planning again clears up", async () => {
    expect((await run(`${PLAN} --dir half`, fault("kill", 9))).signal).toBe("SIGKILL");
    expect(await run("batch run half")).toMatchObject(saying(2, "holds no plan"));
    await succeed(`${PLAN} --dir half`);
    expect(list("half")).toEqual(["plan.bin"]);
  });
});

describe.concurrent("a disk", () => {
  it("that fills up gives a message, and keeps the parts before", async () => {
    copy("planned", "full");
    const ended = await run("batch run full", fault("full-disk", 3));
    expect(ended).toMatchObject(saying(1, "part-0002.bin: the disk is full"));
    expect(list("full")).toEqual([PARTS[0], "plan.bin"]);
    await expectRecovery("full", [PARTS[0]]);
  });

  it.each([1, 2])("that fills up at a plan's sync number %i leaves nothing of it", async (sync) => {
    const ended = await run(`${PLAN} --dir full${sync}`, fault("full-disk", sync));
    expect(ended).toMatchObject(saying(1, "plan.bin: the disk is full"));
    expect(list(`full${sync}`)).toEqual([]);
  });

  it.skipIf(process.platform === "win32")("that takes only the start of a file leaves nothing of it", () => {
    copy("planned", "limited");
    const command = ["-c", 'ulimit -f 4; exec "$@"', "sh", process.execPath, MAIN, "batch", "run", "limited"];
    expect(spawnSync("sh", command, { cwd: path, encoding: "utf8" })).toMatchObject(saying(1, "limit on the size"));
    expect(list("limited")).toEqual(["plan.bin"]);
  });

  it("without hard links serves as well", async () => {
    copy("planned", "unlinked");
    await succeed("batch run unlinked --part 1", fault("no-links"));
    expect(await states("unlinked")).toEqual(["done", "missing", "missing"]);
  });
});

describe.concurrent("parts that cannot be used are named by the merge, and solved again:", () => {
  it("missing ones", async () => {
    expect(await run("batch merge planned --csv early.csv")).toMatchObject(saying(3, "parts 1-3 are missing"));
    expect(list(".")).not.toContain("early.csv");
  });

  it("one with a wrong bit in a shape, and one cut short", async () => {
    copy("solved", "damaged");
    flipByte("damaged", PARTS[0], 0.3);
    truncateSync(at("damaged", PARTS[2]), 5000);
    expect(await run("batch merge damaged")).toMatchObject(saying(3, "parts 1,3 are damaged"));
    await expectRecovery("damaged", [PARTS[1]]);
  });

  it("one of another plan and one under a wrong name, which are both kept", async () => {
    await succeed(`${PLAN} --dir other --centre 1 0 0`);
    await succeed("batch run other --part 1");
    copy("solved", "mixed");
    copy(`other/${PARTS[0]}`, `mixed/${PARTS[0]}`);
    copy(`solved/${PARTS[1]}`, `mixed/${PARTS[2]}`);
    expect(await run("batch merge mixed")).toMatchObject(saying(3, "parts 1,3 are from another plan"));
    await expectRecovery("mixed", [PARTS[1]]);
    const kept = list("mixed").filter((file) => file.endsWith(".foreign"));
    expect(kept.map((file) => bytes("mixed", file))).toEqual([bytes("other", PARTS[0]), bytes("solved", PARTS[1])]);
  });
});

describe.concurrent("a plan", () => {
  it("never replaces another, whether the request or only the model differs", async () => {
    const before = identity("solved", "plan.bin");
    for (const line of [`batch plan ${MODEL} --lowest 7`, `${PLAN} --fix 1`]) {
      expect(await run(`${line} --dir solved`)).toMatchObject(saying(2, "already holds another plan"));
    }
    expect([identity("solved", "plan.bin"), list("solved")]).toEqual([before, [...PARTS, "plan.bin"]]);
  });

  it("that is damaged is refused, and made again it finds its parts valid", async () => {
    copy("solved", "rotten");
    rmSync(at("rotten", PARTS[0]));
    flipByte("rotten", "plan.bin", 0.2);
    expect(await run("batch run rotten")).toMatchObject(saying(2, "plan.bin is damaged"));
    await succeed(`${PLAN} --dir rotten`);
    await expectRecovery("rotten", PARTS.slice(1));
  });
});

it("of two runs of one part at once, both succeed and the first to finish stands", async () => {
  copy("planned", "twice");
  const slow = start("batch run twice --part 2", fault("pause-before-sync"));
  await slow.paused;
  expect(await states("twice")).toEqual(["missing", "started", "missing"]);
  await succeed("batch run twice --part 2");
  const winner = identity("twice", PARTS[1]);
  writeFileSync(at("go"), "");
  expect(await slow.ended).toMatchObject({ status: 0 });
  expect(identity("twice", PARTS[1])).toBe(winner);
  await Promise.all([succeed("batch run twice"), succeed("batch run twice")]);
  await expectRecovery("twice", PARTS);
});
