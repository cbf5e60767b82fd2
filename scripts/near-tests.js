// Which tests are near which folder. Nearly every test reaches the whole solver through its imports, so a table says it.
// A file belongs to the first folder that holds it, and a name stands for every test whose path in test/ starts with it.

export const NEAR = {
  "eigen/blocks": ["modal/pencils", "response/damped.test"],
  "eigen/damped": ["response/damped"],
  "eigen/dense": ["modal/large-model-paths", "response/damped.test"],
  "eigen/kernels": ["kernels"],
  "eigen/linear": ["linear"],
  "eigen/memory": ["modal/resources", "multifrontal"],
  "eigen/methods": ["modal/pencils", "modal/spoiled", "modal/singular-mass", "slicing/change-shift"],
  "eigen/multifrontal": ["multifrontal"],
  "eigen/nonlinear": ["nonlinear"],
  "eigen/null-space": ["modal/auto-fix", "modal/rounded-constraints"],
  "eigen/ordering": ["ordering"],
  "eigen/parallel": ["parallel", "ordering/teams"],
  "eigen/pencil": ["modal/pencils", "modal/spoiled", "response/spectrum"],
  "eigen/response": ["response/spectrum", "response/superposition", "library/sensitivities"],
  "eigen/slicing": ["slicing", "modal/pencils", "modal/spoiled", "modal/crowded", "modal/mass-check", "modal/edges"],
  "eigen/sparse": ["modal/pencils", "modal/rounded-pencils"],
  "src/analyses/compare": ["response/compare"],
  "src/analyses/nonlinear": ["nonlinear"],
  "src/analyses/static": ["linear/command", "linear/faults", "library/session-static"],
  "src/analyses": ["library/session", "modal/models", "modal/buckle", "modal/beams", "modal/textbook"],
  "src/batch": ["batch/archive", "batch/assumed-origin", "batch/format", "batch/faults", "batch/results"],
  "src/bridge": ["library/bridge"],
  "src/cli/batch": ["batch/submit", "batch/workers"],
  "src/cli": ["cli", "examples/examples", "examples/manual"],
  "src/formats": ["formats"],
  "src/library": ["library", "examples/library"],
  "src/model": ["model", "formats/equations", "formats/arrays", "modal/directions"],
  "src/modes": ["modal/masses", "modal/models", "modal/spoiled", "modal/participation", "modal/uncertainty"],
  "src/output": ["output"],
  "src/responses/spectrum": ["response/spectrum", "response/storeys", "response/commands"],
  "src/responses": ["response/damped.test", "response/commands", "response/superposition", "response/from-modes"],
  "src/run": ["run", "modal/models", "cli/values", "examples/library", "examples/manual"],
  src: ["examples/library"],
};

export const folderOf = (file) => Object.keys(NEAR).find((folder) => file.startsWith(`${folder}/`));

/** The starts of the paths of the tests near a source file. */
export const testsNear = (file) =>
  folderOf(file) ? ["layout", ...NEAR[folderOf(file)]].map((name) => `test/${name}`) : [];
