/** The solvers and preconditioners by name, apart from their code so that listing them loads nothing. */

const KRYLOV_SOLVERS = ["cg", "cr", "gmres", "gcr"] as const;
export const SOLVERS = ["multifrontal", "skyline", "frontal", ...KRYLOV_SOLVERS, "feti"] as const;

export const KRYLOV_PRECONDITIONERS = ["jacobi", "sor", "incomplete", "multigrid", "single"] as const;
export const FETI_PRECONDITIONERS = ["dirichlet", "lumped", "none"] as const;
export const PRECONDITIONERS = [...KRYLOV_PRECONDITIONERS, ...FETI_PRECONDITIONERS] as const;

export const SCALINGS = ["multiplicity", "stiffness", "none"] as const;
export const REORTHOGONALIZATIONS = ["modified", "classical", "iterated", "none"] as const;

export type Solver = (typeof SOLVERS)[number];
export type Preconditioner = (typeof PRECONDITIONERS)[number];
export type InterfaceScaling = (typeof SCALINGS)[number];
export type Reorthogonalization = (typeof REORTHOGONALIZATIONS)[number];

export const isKrylov = (solver: Solver): boolean => KRYLOV_SOLVERS.some((name) => name === solver);
export const isIterative = (solver: Solver): boolean => isKrylov(solver) || solver === "feti";
export const isRestarted = (solver: Solver): boolean => solver === "gmres" || solver === "gcr";
