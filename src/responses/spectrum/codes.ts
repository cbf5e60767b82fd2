/** The spectra of EN 1998-1:2004, sections 3.2.2.2 to 3.2.2.5, and of ASCE 7-16, section 11.4.6. Periods are in seconds. */

import { InputError, type Warning } from "../../errors.ts";
import type { OptionTable, ValuesOf } from "../../run/option.ts";
import { ASCE_7, EUROCODE_8 } from "../../run/response-options.ts";
import { validateOptions } from "../../run/validate.ts";

export interface Curve {
  readonly name: string;
  readonly horizontal: (period: number) => number;
  /** Where the vertical direction has a spectrum of its own. */
  readonly vertical?: (period: number) => number;
  /** The periods at which the curve bends. */
  readonly corners: readonly number[];
  readonly longestPeriod: number;
  /** Under it, a table's value is only held. */
  readonly shortestPeriod?: number;
  /** Set for a code's spectrum that says nothing of vertical motion. */
  readonly isHorizontalOnly?: boolean;
  readonly codeEndsAt?: number;
  readonly warnings: readonly Warning[];
}

function required<Values extends object, Name extends keyof Values & string>(
  flag: string,
  values: Values,
  table: OptionTable,
  names: readonly Name[],
  example: string,
): Values & Required<Pick<Values, Name>> {
  validateOptions(values, table, (name) => `${name} of ${flag}`);
  const absent = names.filter((name) => values[name] === undefined);
  if (absent.length) throw new InputError("usage", `${flag} needs ${absent.join(" and ")}, as in ${flag} ${example}`);
  return values as Values & Required<Pick<Values, Name>>;
}

/** Both codes give their spectra for this percentage of damping. */
const CODE_DAMPING = 5;

const reduced = (factor: string, remedy: string): Warning => ({
  code: "reduced-spectrum",
  message: `the spectrum is reduced by ${factor}, and so are the displacements and drifts; ${remedy}`,
});

/** The recommended S, T_B, T_C and T_D of tables 3.2 and 3.3, for the spectra of type 1 and 2. */
const GROUND_TYPES = {
  A: [
    [1, 0.15, 0.4, 2],
    [1, 0.05, 0.25, 1.2],
  ],
  B: [
    [1.2, 0.15, 0.5, 2],
    [1.35, 0.05, 0.25, 1.2],
  ],
  C: [
    [1.15, 0.2, 0.6, 2],
    [1.5, 0.1, 0.25, 1.2],
  ],
  D: [
    [1.35, 0.2, 0.8, 2],
    [1.8, 0.1, 0.3, 1.2],
  ],
  E: [
    [1.4, 0.15, 0.5, 2],
    [1.6, 0.05, 0.25, 1.2],
  ],
};

/** Table 3.4, and the most that a behaviour factor may be in that direction. */
const VERTICAL = { shares: [0.9, 0.45], corners: [0.05, 0.15, 1], amplification: 3, mostQ: 1.5 };
const AMPLIFICATION = 2.5;
const LEAST_CORRECTION = 0.55;
const LOWER_BOUND = 0.2;
const DESIGN_AT_ZERO = 2 / 3;
const LAST_PERIOD = 4;

/** A line from `atZero` up to the plateau, which then falls with 1 / T and with 1 / T², but not under `floor`. */
function fourBranches(
  atZero: number,
  plateau: number,
  [tb, tc, td]: readonly number[],
  floor = 0,
): Curve["horizontal"] {
  return (period) => {
    if (period <= tc) return atZero + (plateau - atZero) * Math.min(1, period / tb);
    return Math.max(floor, ((plateau * tc) / period) * Math.min(1, td / period));
  };
}

export function eurocode8(given: ValuesOf<typeof EUROCODE_8>, damping: number): Curve {
  const values = required("--eurocode8", given, EUROCODE_8, ["ag", "ground", "type"], "ag=2.5 ground=C type=1");
  const { ag, ground, type, q, beta = LOWER_BOUND } = values;
  const usual = GROUND_TYPES[ground][type - 1];
  const [s, ...corners] = [values.s, values.tb, values.tc, values.td].map((value, at) => value ?? usual[at]);
  if (!(corners[0] <= corners[1] && corners[1] <= corners[2]))
    throw new InputError("usage", `tb, tc and td of --eurocode8 must ascend, and are ${corners.join(", ")}`);
  const correction = Math.max(LEAST_CORRECTION, Math.sqrt(10 / (CODE_DAMPING + damping)));
  const avg = VERTICAL.shares[type - 1] * ag;
  const common = { corners: [...corners, ...VERTICAL.corners], longestPeriod: Infinity };
  const kind = `spectrum of Eurocode 8 (type ${type}, ground ${ground})`;
  if (q === undefined) {
    return {
      ...common,
      name: `the elastic ${kind}`,
      horizontal: fourBranches(ag * s, AMPLIFICATION * correction * ag * s, corners),
      vertical: fourBranches(avg, VERTICAL.amplification * correction * avg, VERTICAL.corners),
      codeEndsAt: LAST_PERIOD,
      warnings: [],
    };
  }
  return {
    ...common,
    name: `the design ${kind}`,
    horizontal: fourBranches(DESIGN_AT_ZERO * ag * s, (AMPLIFICATION * ag * s) / q, corners, beta * ag),
    vertical: fourBranches(
      DESIGN_AT_ZERO * avg,
      (AMPLIFICATION * avg) / Math.min(q, VERTICAL.mostQ),
      VERTICAL.corners,
      beta * avg,
    ),
    warnings: q > 1 ? [reduced(`q = ${q}`, "the code multiplies them by it again")] : [],
  };
}

/** The acceleration at a period of zero as a share of the plateau, and where the plateau starts as a share of its end. */
const ASCE_AT_ZERO = 0.4;
const ASCE_RISE = 0.2;

export function asce7(given: ValuesOf<typeof ASCE_7>, damping: number, scale?: number): Curve {
  const {
    sds,
    sd1,
    tl,
    r = 1,
    ie = 1,
  } = required("--asce7", given, ASCE_7, ["sds", "sd1", "tl"], "sds=1.0 sd1=0.6 tl=8");
  if (scale === undefined)
    throw new InputError(
      "usage",
      "--asce7 gives accelerations in g, so it needs --scale: 9.81 for metres, 9810 for mm, 386.1 for inches",
    );
  const corners = [(ASCE_RISE * sd1) / sds, sd1 / sds, tl];
  if (tl < corners[1]) throw new InputError("usage", "tl of --asce7 must be at least sd1 / sds");
  const plateau = (sds * ie) / r;
  const otherDamping = {
    code: "code-damping",
    message: `the spectrum of ASCE 7 is for ${CODE_DAMPING} % of damping; --damping ${damping} changes only how modes are combined`,
  };
  return {
    name: "the design spectrum of ASCE 7",
    horizontal: fourBranches(ASCE_AT_ZERO * plateau, plateau, corners),
    corners,
    longestPeriod: Infinity,
    isHorizontalOnly: true,
    warnings: [
      ...(r > ie ? [reduced(`R / Ie = ${r / ie}`, "the code multiplies them by Cd / Ie")] : []),
      ...(damping === CODE_DAMPING ? [] : [otherDamping]),
    ],
  };
}
