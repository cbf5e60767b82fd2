/** The `eigenband` command. Each subcommand registers itself, and loads the solver only when it runs. */

import { createRequire } from "node:module";
import { Command, CommanderError } from "commander";
import { addBatchCommand } from "./batch/command.ts";
import { addBuckleCommand } from "./buckle.ts";
import { addCompareCommand } from "./compare.ts";
import { addCountCommand } from "./count.ts";
import { addDampedCommands } from "./damped.ts";
import { addInspectCommand } from "./inspect.ts";
import { EXIT, explain } from "./messages.ts";
import { addSolveCommand } from "./solve.ts";
import { addSpectrumCommand } from "./spectrum.ts";
import { addStaticCommand } from "./static.ts";
import { respellNegative } from "./values.ts";

const { version }: { version: string } = createRequire(import.meta.url)("../../../package.json");

const program = new Command("eigenband")
  .description("Natural frequencies, mode shapes and effective masses from K and M, with proof that none is missing.")
  .version(version)
  .enablePositionalOptions()
  .showHelpAfterError("(add --help to see the options and an example)")
  .exitOverride();

addSolveCommand(program);
addCountCommand(program);
addBuckleCommand(program);
addInspectCommand(program);
addSpectrumCommand(program);
addCompareCommand(program);
addDampedCommands(program);
addStaticCommand(program);
addBatchCommand(program);

// Each write learns of its own failure; without a listener, a closed pipe would also end the process.
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});

try {
  await program.parseAsync(process.argv.map(respellNegative));
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode ? EXIT.badInput : EXIT.done;
  else process.exitCode = explain(error);
}
