import { beforeAll, describe, expect, it } from "vitest";
import { fault, MODEL, membraneFolder } from "./commands.ts";

const { expectLowest, json, list, run, start, succeed } = membraneFolder(40, 41);

/** Late enough that the team is at work. */
const STEP = 20;

beforeAll(() => succeed(`batch plan ${MODEL} --lowest 40 --parts 2 --dir job`));

it("a plan that fits its memory only on one thread is run on one", async () => {
  const { parts } = await json(`batch plan ${MODEL} --lowest 40 --parts 1 --dir tight`);
  await succeed(`batch run tight --memory ${Math.ceil(parts[0].memoryBytes / 2 ** 20)}M`);
  await expectLowest("tight", 40);
});

describe.each([`solve ${MODEL} --lowest 40 --jobs 2 --parallel solver`, "batch run job --jobs 2 --parallel solver"])(
  "%s",
  (line) => {
    it.each([
      ["worker-exits", "a worker stopped before its work was done"],
      ["worker-exits-at-start", "a worker stopped before its work was done"],
      ["worker-fills-heap", "out of memory"],
      ["worker-gets-no-memory", "out of memory"],
    ])("ends with a message and no stack when %s", async (name, message) => {
      const { status, stdout, stderr } = await run(line, fault(name, STEP, "--max-old-space-size=64"));
      expect({ status, stdout, stderr }).toEqual({ status: 1, stdout: "", stderr: expect.stringContaining(message) });
      expect(stderr.trim().split("\n")).toHaveLength(1);
      expect(list("job")).toEqual(["plan.bin"]);
    });

    it.skipIf(process.platform === "win32")("stops at Ctrl-C, though its workers would never end", async () => {
      const { child, paused, ended } = start(line, fault("worker-pauses", STEP));
      await paused;
      child.kill("SIGINT");
      expect(await ended).toMatchObject({ status: 130, stdout: "", stderr: expect.stringMatching(/Stopped\.\n$/) });
      expect(list("job")).toEqual(["plan.bin"]);
    });
  },
);
