import type { Command } from "commander";
import { valuesFor } from "../run/option.ts";
import { COMPARE_OPTIONS, type CompareOptions } from "../run/response-options.ts";
import { validateOptions } from "../run/validate.ts";
import { addExamples, addOptions } from "./options.ts";
import { checkOutputs, finish, type OutputFlags, outputOptions } from "./outputs.ts";

async function compare(a: string, b: string, flags: CompareOptions & OutputFlags): Promise<void> {
  const options = valuesFor(flags, COMPARE_OPTIONS);
  validateOptions(options, COMPARE_OPTIONS);
  checkOutputs(flags, [a, b, options.mass, options.dofs]);
  const { loadShapeSet } = await import("../batch/shape-sources.ts");
  const { compareSets } = await import("../analyses/compare/compare.ts");
  const { comparisonCsv, comparisonText } = await import("../output/compare.ts");
  const result = await compareSets(await loadShapeSet(a, "A"), await loadShapeSet(b, "B"), options);
  const files = {
    csv: () => comparisonCsv(result),
    report: async () => [(await import("../output/html/compare.ts")).comparisonPage(result)],
  };
  await finish({ result, lines: () => comparisonText(result), files }, flags);
}

export function define(command: Command): void {
  command
    .description("pair two sets of mode shapes by the modal assurance criterion (MAC)")
    .argument("<A>", "a .npy array, a table of shapes, a Universal File or a batch folder")
    .argument("<B>", "another set");
  addOptions(
    command,
    COMPARE_OPTIONS,
    outputOptions({ csv: {}, json: {}, report: { help: "an HTML report with a heat map" } }),
  );
  addExamples(
    command.action(compare),
    "compare test.uff model.csv --report mac.html",
    "compare before.npy after.npy --mass M.mtx",
  );
}
