/** From options that are given one by one, as on the command line, to the one request that they make. */

import { InputError } from "../errors.ts";
import type { ValuesOf } from "./option.ts";
import type { MODAL_REQUESTS, ModalRequest } from "./options.ts";

export type RequestFlags = ValuesOf<typeof MODAL_REQUESTS>;

export function modalRequestOf({ lowest, band, near, count, untilMass }: RequestFlags): ModalRequest {
  if ((near === undefined) !== (count === undefined)) {
    throw new InputError("usage", "--near and --count go together, as in --near 50 --count 10");
  }
  const requests: ModalRequest[] = [];
  if (lowest !== undefined) requests.push({ lowest });
  if (band !== undefined) requests.push({ band });
  if (near !== undefined && count !== undefined) requests.push({ near, count });
  if (untilMass !== undefined) requests.push({ untilMass });
  if (requests.length === 1) return requests[0];
  throw new InputError(
    "usage",
    "say which modes you want with exactly one of --lowest N, --band F0 F1, --near F --count N and --until-mass PERCENT",
  );
}
