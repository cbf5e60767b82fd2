/** Gives each equation the coordinates of its node. */

import { sharedFloats } from "../../../eigen/memory/shared.ts";
import type { Warning } from "../../errors.ts";
import { type Dofs, TRANSLATIONS } from "../../formats/content/dofs.ts";
import type { Nodes } from "../../formats/mesh-file.ts";
import type { Place } from "../../formats/scan/input.ts";

/** The first few labels of a list, for a message. */
export function someOf(labels: readonly string[]): string {
  const shown = 5;
  return labels.slice(0, shown).join(", ") + (labels.length > shown ? ` and ${labels.length - shown} more` : "");
}

/** A node that the file lacks keeps the coordinates that it had, if any. `place` is the file. */
export function placeNodes(dofs: Dofs, nodes: Nodes, place: Place): Required<Dofs> {
  const positions = new Map(nodes.labels.map((label, at) => [label, at]));
  const found = dofs.nodeLabels.map((label) => positions.get(label) ?? -1);
  if (found.every((at) => at < 0)) {
    const cause = `none of the model's nodes (${someOf(dofs.nodeLabels)}) is in the file`;
    const remedy = "Check that it belongs to the same model. CalculiX's shells and beams need the .inp, not the .frd";
    throw place.fault("nodes-differ", cause, remedy);
  }
  const coordinates = sharedFloats(3 * dofs.node.length).fill(Number.NaN);
  if (dofs.coordinates) coordinates.set(dofs.coordinates);
  dofs.node.forEach((node, equation) => {
    const at = found[node];
    if (at >= 0) coordinates.set(nodes.coordinates.subarray(3 * at, 3 * at + 3), 3 * equation);
  });
  return { ...dofs, coordinates };
}

export function placementWarnings(dofs: Required<Dofs>, place: Place, hasLocalAxes = false): Warning[] {
  const warnings: Warning[] = [];
  const unplaced = new Set<string>();
  dofs.node.forEach((node, equation) => {
    const needsPlace = dofs.component[equation] < TRANSLATIONS;
    if (needsPlace && Number.isNaN(dofs.coordinates[3 * equation])) unplaced.add(dofs.nodeLabels[node]);
  });
  if (unplaced.size > 0) {
    warnings.push(place.warning("nodes-missing", `there are no coordinates for node ${someOf([...unplaced])}`));
  }
  if (hasLocalAxes) {
    const finding =
      "some nodes have their components along local axes, which effective masses and shapes take as global";
    warnings.push(place.warning("local-directions", finding));
  }
  return warnings;
}
