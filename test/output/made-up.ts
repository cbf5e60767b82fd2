/** Results with chosen numbers, for testing what is written about them. */

import { judge, outcomeOf } from "../../src/run/verdict.ts";

export function madeUpMode(number: number, frequencyHz: number, share = 0, more = {}) {
  const eigenvalue = (2 * Math.PI * frequencyHz) ** 2;
  return {
    number,
    frequencyHz,
    eigenvalue,
    eigenvalueUncertainty: 1e-12 * eigenvalue,
    residual: 1e-12,
    backwardError: 1e-16,
    rigid: false,
    generalizedMass: 1,
    generalizedStiffness: eigenvalue,
    participation: { DX: -Math.sqrt(10 * share) },
    effectiveMass: { DX: 10 * share },
    effectiveMassFraction: { DX: share },
    cumulativeMassFraction: { DX: share },
    ...more,
  };
}

export function madeUpResult(
  { modes = [madeUpMode(1, 2.5, 0.8), madeUpMode(2, 12.5, 0.15)], ...more } = {},
  { sturm = "global", expected = modes.length, roundingLimited = 0, failures = [] } = {},
) {
  const found = modes.length;
  const { verification, verdict } = judge({
    ...(sturm !== "none" && { sturm: { ...outcomeOf(failures), counted: expected, found } }),
    residual: { ...outcomeOf([]), of: "modes", count: found, largest: 1e-12, limit: 1e-6, roundingLimited },
    rounding: { ...outcomeOf([]), of: "frequencies", percent: 5e-11, doubtfulRigid: false },
  });
  return {
    format: "eigenband-result",
    version: 1,
    command: "solve",
    equations: 1200,
    warnings: [],
    request: { lowest: modes.length },
    normalization: "mass",
    participation: "free",
    digits: { stiffness: "exact", mass: "exact" },
    modes,
    totalMass: { DX: 10 },
    freeMass: { DX: 10 },
    sturmCounts: [{ frequencyHz: 1.1 * (modes.at(-1)?.frequencyHz ?? 1), modesBelow: modes.length }],
    verification: { ...verification, sturm, expected, found, roundingLimited },
    verdict,
    run: {
      kernels: "js",
      jobs: 1,
      readSeconds: 0,
      solveSeconds: 0,
      method: "lanczos",
      ordering: "amd",
      factorizations: 2,
    },
    ...more,
  };
}

export const ONE_MISSING = {
  expected: 3,
  failures: [{ code: "missing", message: "A mode is missing." }],
};

/** A block of unit bricks, with three translations at each node. */
export function brickModel(nx: number, ny: number, nz: number) {
  const count = (nx + 1) * (ny + 1) * (nz + 1);
  const placeOf = (at: number) => [
    at % (nx + 1),
    Math.floor(at / (nx + 1)) % (ny + 1),
    Math.floor(at / (nx + 1) / (ny + 1)),
  ];
  const all = Array.from({ length: count }, (_, at) => at);
  const base = [0, 1, nx + 2, nx + 1];
  const offsets = [...base, ...base.map((offset) => offset + (nx + 1) * (ny + 1))];
  const firsts = all.filter((at) => placeOf(at).every((x, axis) => x < [nx, ny, nz][axis]));
  const nodes = Int32Array.from(firsts.flatMap((first) => offsets.map((offset) => first + offset)));
  const labels = all.map((at) => String(at + 1));
  return {
    mesh: {
      labels,
      coordinates: Float64Array.from(all.flatMap(placeOf)),
      elements: [{ shape: "hexa8", nodesPerElement: 8, nodes }],
    },
    dofs: {
      nodeLabels: labels,
      node: new Int32Array(3 * count).map((_, equation) => equation / 3),
      component: new Uint8Array(3 * count).map((_, equation) => equation % 3),
    },
  };
}
