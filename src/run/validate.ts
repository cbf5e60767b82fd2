/** Checks a call against the tables of options, before any file is read. The readers check the values inside a model. */

import { inspect } from "node:util";
import { InputError } from "../errors.ts";
import { flagOf, type OptionTable } from "./option.ts";
import {
  BUCKLING_REQUESTS,
  type BucklingRequest,
  isObject,
  MODAL_REQUESTS,
  MODEL_OPTIONS,
  type ModalRequest,
  pathOr,
  STRUCTURE_OPTIONS,
} from "./options.ts";

const inWords = (value: unknown): string =>
  isObject(value) ? inspect(value, { breakLength: Infinity, depth: 0 }) : String(value);

export function validateOptions(options: unknown, table: OptionTable, nameOf = flagOf): void {
  if (!isObject(options)) throw new InputError("usage", "The options must be an object, or be left out.");
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(table, name))
      throw new InputError(
        "usage",
        `The option "${name}" is unknown; the options are ${Object.keys(table).join(", ")}.`,
      );
    const { holds, mustBe } = table[name].type;
    if (value === undefined || holds(value)) continue;
    throw new InputError(
      "usage",
      `${nameOf(name)} must be ${mustBe}, not ${Array.isArray(value) ? value.map(inWords).join(" ") : inWords(value)}`,
    );
  }
}

export function validateModalRequest(request: ModalRequest, name: string): void {
  validateRequest(request);
  if ("range" in request)
    throw new InputError("usage", `A range is for buckle; ${name} takes lowest, band, near or untilMass.`);
}

const REQUEST_FORMS = ["lowest", "band", "count near", "untilMass", "range"];

export function validateRequest(request: ModalRequest | BucklingRequest): void {
  const form = Object.keys(request ?? {}).sort();
  if (!REQUEST_FORMS.includes(form.join(" ")) || Object.values(request).includes(undefined)) {
    const forms = "lowest, band, near with count, untilMass and, for buckling, range";
    throw new InputError("usage", `a request is exactly one of ${forms}`);
  }
  validateOptions(request, { ...MODAL_REQUESTS, ...BUCKLING_REQUESTS });
}

const MATRIX = { type: pathOr("size, values and indices") };

/** `second` names the field of the second matrix, if there is one. A mistyped field would otherwise pass unnoticed. */
export function validateSource(model: unknown, second?: string): void {
  if (!isObject(model) || !("stiffness" in model) || model.stiffness === undefined) {
    throw new InputError("bad-model", 'The model must be an object with a stiffness, as in { stiffness: "K.mtx" }.');
  }
  const table: OptionTable = {
    stiffness: MATRIX,
    ...(second ? { [second]: MATRIX, ...MODEL_OPTIONS } : STRUCTURE_OPTIONS),
  };
  for (const [name, value] of Object.entries(model)) {
    const type = Object.hasOwn(table, name) ? table[name].type : undefined;
    if (value === undefined || type?.holds(value)) continue;
    const fault = type ? `must be ${type.mustBe}` : `is unknown; the fields are ${Object.keys(table).join(", ")}`;
    throw new InputError("bad-model", `The model's field "${name}" ${fault}.`);
  }
}
