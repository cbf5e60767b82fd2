/**
 * Floors that move in their plane with one master node. The other nodes then have no horizontal equations, and follow it:
 *
 *     u = U − θ (y − y₀),    v = V + θ (x − x₀).
 */

import { DIRECTIONS } from "../../../formats/content/dofs.ts";
import { addWeights, type Weights } from "./nodes.ts";
import type { Level, Plan } from "./plan.ts";

export class Diaphragms {
  /** By node that follows one. */
  private readonly masters = new Map<number, number>();
  private readonly leaders = new Set<number>();

  constructor(
    private readonly plan: Plan,
    levels: readonly Level[],
  ) {
    for (const { nodes } of levels) this.findOn(nodes);
  }

  masterOf(node: number): number | undefined {
    return this.masters.get(node);
  }

  isMaster(node: number): boolean {
    return this.leaders.has(node);
  }

  /** Whether it has all that a master needs. In a plane model nothing twists. */
  canLead(node: number): boolean {
    const { nodes, directions, twist } = this.plan;
    const needed = directions.length > 1 ? [...directions, twist] : directions;
    return needed.every((component) => nodes.has(node, component)) && !this.plan.isHeld(node);
  }

  /** The motion along `direction` of a point that is rigidly tied to `master`, and lies at `across` on the other axis. */
  motionAt(master: number, across: number, direction: number): Weights {
    const { nodes, axes, twist } = this.plan;
    const arm = direction === axes[0] ? nodes.at(master, axes[1]) - across : across - nodes.at(master, axes[0]);
    return addWeights(nodes.motion(master, direction), nodes.motion(master, twist), arm);
  }

  /** The other horizontal axis. */
  acrossOf(direction: number): number {
    return this.plan.axes[0] + this.plan.axes[1] - direction;
  }

  motion(node: number, direction: number): Weights {
    const { nodes } = this.plan;
    const master = this.masters.get(node);
    if (master === undefined) return nodes.motion(node, direction);
    return this.motionAt(master, nodes.at(node, this.acrossOf(direction)), direction);
  }

  /** Where the mass that a master carries lies, across `direction`. M couples its sway to its twist by mass times that arm. */
  centreOfMass(master: number, direction: number): number {
    const { nodes, axes, twist } = this.plan;
    const { start, index, values } = nodes.setup.problem.pencil.mass;
    const twists = nodes.variables(master, twist);
    let moment = 0;
    for (const v of nodes.variables(master, direction))
      for (let entry = start[v]; entry < start[v + 1]; entry++)
        if (twists.includes(index[entry])) moment += values[entry];
    const arm = moment / (nodes.mass(master, direction) || 1);
    return nodes.at(master, this.acrossOf(direction)) + (direction === axes[0] ? -arm : arm);
  }

  /** A pinned foot has no horizontal equations either, but it twists, or in a plane model has no vertical one. */
  private follows(node: number): boolean {
    const { plan } = this;
    const { nodes, directions, twist, vertical } = plan;
    if (plan.hasSway(node)) return false;
    if (directions.length === 1) return nodes.has(node, vertical);
    return !nodes.has(node, twist) && DIRECTIONS.some((_, component) => nodes.has(node, component));
  }

  /** Of the nodes that K joins a follower to, its master is the one that is joined to most followers. */
  private findOn(level: readonly number[]): void {
    const followers = level.filter((node) => this.follows(node));
    const candidates = new Set(followers.length ? level.filter((node) => this.canLead(node)) : []);
    const joined = followers.map((node) =>
      candidates.size > 1 ? this.plan.nodes.neighbours(node).filter((other) => candidates.has(other)) : [...candidates],
    );
    const following = new Map<number, number>();
    for (const master of joined.flat()) following.set(master, (following.get(master) ?? 0) + 1);
    for (const [at, node] of followers.entries()) {
      const [master] = joined[at].sort((a, b) => (following.get(b) ?? 0) - (following.get(a) ?? 0));
      if (master === undefined) continue;
      this.masters.set(node, master);
      this.leaders.add(master);
    }
  }
}
