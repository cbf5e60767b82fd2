// One seeded trial of the modal driver against the dense oracle.

import { toEigenvalue, toHertz } from "../../src/modes/hertz.ts";
import { solveModel } from "./analyses.ts";
import { seeded } from "./matrices.ts";
import { checkShapes, modelOf } from "./models.ts";
import { drawPencil } from "./pencils.ts";

/** The oracle's own error: it works with 1 / (λ + γ), for γ of about one unit. */
const toleranceOf = (value, unit) => 1e-8 * Math.abs(value) + 1e-11 * unit * (1 + (value / unit) ** 2 * 1e-3);

/** A request, and the positions in the spectrum that answer it; none where the oracle is too coarse to tell. */
function drawRequest(random, { spectrum, unit, traits }) {
  const positions = [...spectrum.keys()];
  const isZero = (value) => Math.abs(value) < 1e-10 * unit;
  const kind = random.pick(["lowest", "lowest", "band", "band", "near"]);
  const count = random.int(1, traits.has("penalties") ? spectrum.length : spectrum.length + 3);
  if (kind === "lowest" || !spectrum.length) return { request: { lowest: count }, answer: positions.slice(0, count) };
  const point = () => {
    const value = random.pick(spectrum);
    return toHertz(isZero(value) ? unit * random() : random.chance(0.4) ? value : value * (0.5 + random()));
  };
  if (kind === "near") {
    const near = point();
    const distances = spectrum.map((value) => Math.abs((isZero(value) ? 0 : toHertz(value)) - near));
    const ranked = positions.toSorted((a, b) => distances[a] - distances[b]);
    const [last, next] = [ranked[count - 1], ranked[count]];
    const isTie = Math.abs(distances[next] - distances[last]) < 1e-6 * (Math.abs(near) + distances[last]);
    return { request: { near, count }, answer: isTie ? undefined : ranked.slice(0, count).sort((a, b) => a - b) };
  }
  const edges = [random.chance(0.4) ? 0 : point(), point(), point()].slice(0, random.int(2, 3));
  const band = [...new Set(edges)].sort((a, b) => a - b);
  if (band.length < 2) band.push(band[0] + Math.abs(band[0]));
  const [low, high] = [band[0], band.at(-1)].map(toEigenvalue);
  const values = spectrum.map((value) => (isZero(value) ? 0 : value));
  const isDoubtful = (value, edge) => {
    const [gap, slack, error] = [Math.abs(value - edge), 1e-9 * Math.abs(edge), 1e-4 * toleranceOf(value, unit)];
    return edge !== 0 && Math.abs(gap - slack) < error;
  };
  const inside = (value) => (low === 0 || value >= low - 1e-9 * Math.abs(low)) && value <= high + 1e-9 * Math.abs(high);
  const doubtful = values.some(
    (value) => isDoubtful(value, low) || isDoubtful(value, high) || Math.abs(value) > 1e5 * unit,
  );
  return { request: { band }, answer: doubtful ? undefined : positions.filter((at) => inside(values[at])) };
}

function compare({ stiffness, mass, spectrum, unit, traits }, answer, solution) {
  const { modes } = solution.result;
  const numbers = modes.map((mode) => mode.number);
  if (answer && numbers.join() !== answer.map((at) => at + 1).join())
    return `modes ${numbers}, not ${answer.map((at) => at + 1)}`;
  for (const { number, eigenvalue, rigid } of modes) {
    const wanted = spectrum[number - 1];
    if (!(Math.abs(eigenvalue - wanted) <= toleranceOf(wanted, unit)))
      return `mode ${number} is ${eigenvalue}, not ${wanted}`;
    if (rigid !== Math.abs(wanted) < 1e-12 * unit) return `mode ${number} at ${eigenvalue} has rigid: ${rigid}`;
  }
  const { residual, drift } = checkShapes(stiffness, mass, solution);
  // With mixed units the plain residual is ruled by the rounding of the largest rows; a free mass has Kx = 0.
  const isMeasurable = !traits.has("mixed units") && !stiffness.some((row, i) => row[i] === 0 && mass[i][i] !== 0);
  if (isMeasurable && !(residual <= 1)) return `a residual is ${residual} times its limit`;
  return drift <= 1e-6 ? undefined : `shapes are off orthonormal by ${drift}`;
}

/** Ends as "right", "wrong" (with exit 0), "failed" (exit 3) or "refused", with what happened. */
export async function trial(seed, largest = undefined, overruled = {}) {
  const random = seeded(seed);
  const pencil = drawPencil(random, largest);
  const { request, answer } = drawRequest(random, pencil);
  const options = {
    method: random.pick(["lanczos", "lanczos", "arnoldi", "subspace"]),
    jobs: random.int(1, 4),
    parallel: random.pick(["auto", "bands"]),
    sturm: random.pick(["global", "local"]),
    ordering: random.pick(["auto", "auto", "dissection", "rcm"]),
    kernels: random.chance(0.1) ? "js" : "auto",
    ...overruled,
  };
  const about = `seed ${seed}, ${pencil.stiffness.length} equations, ${[...pencil.traits].join(", ")}; ${JSON.stringify({ ...request, ...options })}`;
  try {
    const solution = await solveModel(modelOf(pencil.stiffness, pencil.mass), request, options);
    const { passed, failures } = solution.result.verification;
    const fault = passed ? compare(pencil, answer, solution) : failures[0].message;
    return {
      end: !passed ? "failed" : fault ? "wrong" : "right",
      note: `${about}: ${fault}`,
      run: solution.result.run,
    };
  } catch (error) {
    return { end: "refused", note: `${about}: ${error.name === "InputError" ? error.message : error.stack}` };
  }
}
