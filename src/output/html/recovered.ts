/** The quantities of a recovery matrix in a report. */

import type { Recovered } from "../../analyses/results.ts";
import { recoveredColumns } from "../recovered.ts";
import { type Content, html } from "./markup.ts";
import { table } from "./parts.ts";

export const recoveredSection = (all?: readonly Recovered[]): Content =>
  all &&
  html`<section><h2>Recovered quantities</h2>${table("recovered", "Table of recovered quantities", recoveredColumns(all))}</section>`;
