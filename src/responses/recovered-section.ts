/** The quantities of a recovery matrix in a report. */

import { type Content, html } from "../output/html/markup.ts";
import { table } from "../output/html/parts.ts";
import { type Recovered, recoveredColumns } from "./recovered.ts";

export const recoveredSection = (all?: readonly Recovered[]): Content =>
  all && html`<section><h2>Recovered quantities</h2>${table("recovered", "Table of recovered quantities", recoveredColumns(all))}</section>`;
