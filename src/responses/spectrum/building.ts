/** What a spectrum needs to know of the model beside its modes. None of it needs them, so faults show before the solve. */

import { InputError, type Warning } from "../../errors.ts";
import { DIRECTIONS, type Dofs } from "../../formats/content/dofs.ts";
import type { Recovery } from "../../model/recovery.ts";
import type { Ground } from "../../modes/ground.ts";
import { counted, significant } from "../../numbers.ts";
import type { Setup } from "../../run/prepare.ts";
import type { SpectrumOptions } from "../../run/response-options.ts";
import type { Excitation } from "./curve.ts";
import { findFloors } from "./storeys/floors.ts";
import { nodesOf } from "./storeys/nodes.ts";
import { Plan } from "./storeys/plan.ts";
import { type Storeys, storeysOf } from "./storeys/storeys.ts";
import { checkSupports, type Vertical, verticalOf } from "./vertical.ts";

export interface ShakenModel {
  readonly dofs: Dofs;
  /** By variable. */
  readonly ground: Ground;
  /** Whether some part is reduced to its interface and its modes. */
  readonly isReduced: boolean;
  readonly centre: readonly number[];
  readonly recovery?: Recovery;
}

export interface Building extends ShakenModel {
  readonly vertical: Vertical;
  readonly storeys?: Storeys;
  readonly assumed: readonly string[];
  readonly warnings: readonly Warning[];
}

function assumedOfStoreys({ plan, found }: Storeys): string[] {
  const rigid = found.floors.filter(({ nodes }) => nodes.some((node) => found.diaphragms.isMaster(node)));
  const touches = (node: number): boolean => plan.isHeld(node) || plan.isGrounded(node);
  const lowest = found.floors[1]?.elevation ?? Infinity;
  const supported = found.floors.findLast(
    ({ elevation }, at) => elevation >= lowest && found.carried[at].some(touches),
  );
  const ofSupports = (elevation: number): string =>
    `Members join the floor at ${significant(elevation, 4)} to the ground, and take a part of the shear of the storeys below.`;
  return [
    ...(rigid.length ? [`${counted(rigid.length, "floor")} moved as rigid diaphragms with a master node.`] : []),
    ...(supported ? [ofSupports(supported.elevation)] : []),
  ];
}

export function buildingOf(
  setup: Setup,
  model: ShakenModel,
  { curve, directions }: Excitation,
  options: SpectrumOptions,
): Building {
  const nodes = nodesOf(setup, model.dofs);
  if (options.floors && !nodes?.isWhole)
    throw new InputError(
      "no-coordinates",
      "--floors needs the place of every mass: give --nodes FILE, or x,y,z in the --dofs file",
    );
  const vertical = verticalOf(model.dofs, nodes, options);
  const warnings = checkSupports(vertical, (d) => Boolean(curve.vertical) && directions.includes(d));
  const assumed = options.vertical ? [] : [`${DIRECTIONS[vertical.axis]} was taken as the vertical.`];
  const isUpright = vertical.rival === undefined || options.floors;
  const plan = nodes?.isWhole && isUpright ? new Plan(nodes, vertical.axis) : undefined;
  const finding = plan?.directions.length ? findFloors(plan, options) : undefined;
  const storeys = plan && finding?.found && storeysOf(plan, finding.found);
  return {
    ...model,
    vertical,
    storeys,
    assumed: [...assumed, ...(finding && storeys ? [...finding.assumed, ...assumedOfStoreys(storeys)] : [])],
    warnings: [...warnings, ...(finding?.warnings ?? [])],
  };
}
