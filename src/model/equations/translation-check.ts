/**
 * Tests the labels against K. A unit translation r strains nothing, so K r is zero away from the supports.
 *
 * That K r is not zero proves nothing by itself: springs to the ground, eliminated supports, condensation and hoop
 * strain all do that. So each test here also needs forces that cancel, in a way that right labels would not allow.
 * A sample of rows is enough, since wrong labels are wrong throughout and internal nodes are numbered last.
 */

import { scramble } from "../../../eigen/ordering/random.ts";
import type { Pencil } from "../../../eigen/sparse/pencil.ts";
import type { Warning } from "../../errors.ts";
import { DIRECTIONS, type Dofs, nameEquation, TRANSLATIONS } from "../../formats/content/dofs.ts";
import { Forces, type StiffnessRow, together, type Variables } from "./forces.ts";

/** Rows drawn from the whole model, which fix a share to within a few per cent, and rows from its end. */
const SAMPLE = 150;
const LAST_ROWS = 45;
const MOST_KNOTS = 10;

/** Regular meshes let forces cancel by accident in a few rows, but not in this many and this share of them. */
const LEAST_ROWS = 4;
const LEAST_SHARE = 0.2;

/** Nodes have up to seven equations, the last for warping. */
const MOST_PER_NODE = 7;

/** A shorter block holds only a few nodes, and may cancel because of where its supports are. */
const LEAST_BLOCK = 12;

/** A beam's far end adds half of the diagonal when it turns too; torsion and shear take some of that away. */
const LEAST_CARRY_OVER = 0.1;

/** A node of a solid or membrane has more couplings than this, and a mass between springs has fewer. */
const LEAST_SOLID_ROW = 16;

/** Well above what prestress or coordinates of few digits leave, and below the tenth or so of a wrong order. */
const LEAST_ROTATION_STRAIN = 0.02;

const AXES = [0, 1, 2];

const numberAt = ({ node, nodeLabels }: Dofs, equation: number): number => Number(nodeLabels[node[equation]]);

/** The first equations of nodes that are listed as CalculiX lists a knot: out of order, with a short node after them. */
function likelyKnots(dofs: Dofs): number[] {
  const { node } = dofs;
  const found: number[] = [];
  for (let short = TRANSLATIONS; short + 2 < node.length && found.length < MOST_KNOTS; short++) {
    if (node[short] === node[short - 1] || node[short] === node[short + 2]) continue;
    const number = numberAt(dofs, short);
    if (number === numberAt(dofs, short - 1) + 1 && number > numberAt(dofs, short + 2))
      found.push(short - TRANSLATIONS);
  }
  return found;
}

/**
 * Whether the node whose DX is `first` feels no force when the rest of the model translates without it, and does when
 * it goes along. For a real node it is the other way round. Internal nodes may be coupled to later ones of their kind.
 */
function isLeftBehind(forces: Forces, first: number): boolean {
  const { dofs } = forces;
  const { node, component } = dofs;
  if (!AXES.every((d) => component[first + d] === d && node[first + d] === node[first])) return false;
  const rows: StiffnessRow[] = [];
  for (const d of AXES) {
    const row = forces.row(first + d);
    if (!row || !forces.strain(forces.along(row, d))) return false;
    rows.push(row);
  }
  const cancelUnder = (moves: (equation: number) => boolean): boolean =>
    rows.every((row) => {
      const sums = AXES.map((d) => forces.on(row, (equation) => component[equation] === d && moves(equation)));
      return forces.cancel(together(sums));
    });
  const number = numberAt(dofs, first);
  return cancelUnder((other) => node[other] !== node[first]) || cancelUnder((other) => numberAt(dofs, other) < number);
}

/** Tells which equations have the same component. */
interface ComponentOrder {
  readonly words: string;
  readonly componentOf: (equation: number) => number;
}

function patternsFor(size: number): ComponentOrder[] {
  const counts = Array.from({ length: MOST_PER_NODE - 1 }, (_, at) => at + 2);
  return [
    { words: "all equations have one component", componentOf: () => 0 },
    ...counts.map((count) => ({
      words: `the components repeat every ${count} equations`,
      componentOf: (equation: number) => equation % count,
    })),
    ...counts
      .filter((count) => size % count === 0 && size >= LEAST_BLOCK * count)
      .map((count) => ({
        words: `the equations come in ${count} blocks of one component each`,
        componentOf: (equation: number) => Math.floor((equation * count) / size),
      })),
  ];
}

/** The order of components under which a translation strains far fewer rows than under the labels. */
function betterPattern(forces: Forces, rows: readonly StiffnessRow[]): ComponentOrder | undefined {
  const { component } = forces.dofs;
  const sums = rows.map((row) => forces.along(row, component[row.equation]));
  const strained = rows.filter((_, at) => forces.strain(sums[at]));
  const unstrained = rows.filter((_, at) => forces.cancel(sums[at]));
  const least = Math.max(LEAST_ROWS, LEAST_SHARE * rows.length);
  if (strained.length < least) return undefined;
  const { node } = forces.dofs;
  // A spring at 45° lets a node slide along two of its directions at once, and a pattern that joins them cancels.
  const maySlide = ({ equation, columns }: StiffnessRow, { componentOf }: ComponentOrder): boolean => {
    const isJoined = (other: number): boolean => componentOf(other) === componentOf(equation);
    const others = columns.filter((other) => other !== equation);
    const alike = others.filter((other) => component[other] === component[equation]);
    const own = others.filter((other) => node[other] === node[equation] && component[other] < TRANSLATIONS);
    return alike.length > 0 && alike.every(isJoined) && own.some(isJoined);
  };
  let best: { pattern?: ComponentOrder; gained: number } = { gained: 0 };
  for (const pattern of patternsFor(component.length)) {
    const { componentOf } = pattern;
    const cancels = (row: StiffnessRow): boolean =>
      forces.cancel(forces.on(row, (other) => componentOf(other) === componentOf(row.equation)));
    const gained = strained.filter((row) => cancels(row) && !maySlide(row, pattern)).length;
    if (gained < least || gained < best.gained) continue;
    if (gained > unstrained.filter((row) => !cancels(row)).length) best = { pattern, gained };
  }
  return best.pattern;
}

/**
 * A translation whose rows behave as a beam's rotations do: neighbours that move along add to the force, and it bends
 * rows that no support is near. A stiff foundation does only the first, and hoop strain only the second. Rollers and
 * axisymmetric shells can do both, so models that may have them are left out.
 */
function rotationLike(forces: Forces, rows: readonly StiffnessRow[], translationsAt: Int32Array): number | undefined {
  const { component } = forces.dofs;
  const labelled = new Set(rows.map(({ equation }) => component[equation]));
  const directions = AXES.filter((d) => labelled.has(d));
  const mayBeAxisymmetric = labelled.size > directions.length && directions.length < TRANSLATIONS;
  return directions.find((d) => {
    const own = rows.filter((row) => component[row.equation] === d);
    const carriedOver = own.filter((row) => {
      const diagonal = forces.on(row, (other) => other === row.equation).force;
      return diagonal > 0 && forces.along(row, d).force > (1 + LEAST_CARRY_OVER) * diagonal;
    });
    if (carriedOver.length < Math.max(LEAST_ROWS, LEAST_SHARE * own.length)) return false;
    if (translationsAt.some((count) => count > 0 && count !== directions.length)) return false;
    // Hoop strain leaves no radial row unstrained, and bending no row of a rotation.
    const mayBeRadial = mayBeAxisymmetric && !own.some((row) => forces.cancel(forces.along(row, d)));
    return rows.some((row) => {
      if (mayBeRadial && component[row.equation] < TRANSLATIONS) return false;
      const unstrained = forces.along(row, component[row.equation]);
      const across = forces.along(row, d);
      return forces.cancel(unstrained) && forces.strain({ force: across.force, size: across.size + unstrained.size });
    });
  });
}

/**
 * Whether a rigid rotation strains a solid where no translation does, as it will if nodes or axes are exchanged.
 * Springs between nodes resist rotation, and so do shells whose two faces share one label, so neither is tested.
 */
function resistsRotation(forces: Forces, rows: readonly StiffnessRow[], translationsAt: Int32Array): boolean {
  const { node, component, coordinates } = forces.dofs;
  const directions = AXES.filter((d) => rows.some(({ equation }) => component[equation] === d));
  // Beside a roller, the forces of a translation can cancel by symmetry where those of a rotation do not.
  const isPlain = (other: number): boolean =>
    component[other] < TRANSLATIONS && translationsAt[node[other]] === directions.length;
  if (!coordinates) return false;
  const solid = rows.filter(({ columns }) => columns.length >= LEAST_SOLID_ROW && columns.every(isPlain));
  const isAwayFromSupports = (row: StiffnessRow): boolean => {
    const sums = AXES.map((d) => forces.along(row, d));
    return sums.filter(({ size }) => size > 0).length > 1 && forces.cancel(together(sums));
  };
  // In CalculiX's plane elements DZ is a change of thickness, which strains every row of its own.
  const rigid = directions.filter((d) => solid.some((row) => component[row.equation] === d && isAwayFromSupports(row)));
  const planes = rigid.flatMap((a) => rigid.filter((b) => b > a).map((b) => [a, b]));
  const isStrained = (row: StiffnessRow): boolean => {
    const arm = (other: number, axis: number): number =>
      coordinates[3 * other + axis] - coordinates[3 * row.equation + axis];
    const sums = planes.map(([a, b]) =>
      forces.on(row, (other) => (component[other] === a ? -arm(other, b) : component[other] === b && arm(other, a))),
    );
    return forces.strain(together(sums), LEAST_ROTATION_STRAIN);
  };
  const strained = solid.filter(isStrained).filter(isAwayFromSupports).length;
  return strained >= LEAST_ROWS && strained >= LEAST_SHARE * solid.filter(isAwayFromSupports).length;
}

/** Per node, how many translations are solved for. */
function countTranslations({ node, nodeLabels }: Dofs, { inputOf, component }: Variables): Int32Array {
  const counts = new Int32Array(nodeLabels.length);
  for (let v = 0; v < inputOf.length; v++) if (component[v] < TRANSLATIONS) counts[node[inputOf[v]]]++;
  return counts;
}

/** How the labels are at odds with K, if they are. */
function misfit(forces: Forces, rows: readonly StiffnessRow[], variables: Variables): string | undefined {
  const translations = rows.filter(({ equation }) => forces.dofs.component[equation] < TRANSLATIONS);
  const pattern = betterPattern(forces, translations);
  if (pattern) return `a translation as labelled strains the model, and strains it far less if ${pattern.words}`;
  const translationsAt = countTranslations(forces.dofs, variables);
  const turning = rotationLike(forces, rows, translationsAt);
  if (turning !== undefined)
    return `equations labelled ${DIRECTIONS[turning]} strain the model as rotations or a change of thickness would`;
  if (!resistsRotation(forces, translations, translationsAt)) return undefined;
  return "a rigid rotation of the nodes, at the coordinates given, strains the model";
}

export function checkTranslations(pencil: Pencil, variables: Variables, dofs: Dofs): Warning[] {
  const size = dofs.node.length;
  const forces = new Forces(pencil, variables, dofs);
  const drawn = Array.from({ length: Math.min(size, SAMPLE) }, (_, at) =>
    size > SAMPLE ? (scramble(at) >>> 0) % size : at,
  );
  const last = Array.from({ length: Math.min(size, LAST_ROWS) }, (_, at) => size - 1 - at).reverse();

  const internal = [...last, ...likelyKnots(dofs), ...drawn].find((first) => isLeftBehind(forces, first));
  if (internal !== undefined) {
    const message =
      `the effective masses are wrong: ${nameEquation(internal, dofs)} is labelled as a translation, but K shows that it is none. ` +
      "CalculiX lists bubble modes and rotations in this way: give its whole deck with --nodes job.inp. " +
      "Otherwise label such equations OTHER in --dofs";
    return [{ code: "not-translations", message }];
  }

  const rows = [...new Set([...drawn, ...last])].flatMap((equation) => forces.row(equation) ?? []);
  const finding = misfit(forces, rows, variables);
  if (!finding) return [];
  const message = `the labels do not fit K, so the effective masses are in doubt: ${finding}. Check --components, or that --dofs lists the equations in the order of the matrices. A CalculiX export needs its deck: --nodes job.inp`;
  return [{ code: "wrong-directions", message }];
}
