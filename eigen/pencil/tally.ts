/** What a team has spent. */

export interface Spending {
  factorizations: number;
  solves: number;
  /** By stage; the time of a stage inside another counts for the inner one alone. */
  readonly seconds: Record<string, number>;
}

export class Tally implements Spending {
  factorizations = 0;
  solves = 0;
  readonly seconds: Record<string, number> = {};
  private timedSoFar = 0;

  time<Result>(stage: string, work: () => Result): Result {
    const start = performance.now();
    const timedBefore = this.timedSoFar;
    const result = work();
    const own = (performance.now() - start) / 1000 - (this.timedSoFar - timedBefore);
    this.seconds[stage] = (this.seconds[stage] ?? 0) + own;
    this.timedSoFar += own;
    return result;
  }

  add({ factorizations, solves, seconds }: Spending): void {
    this.factorizations += factorizations;
    this.solves += solves;
    for (const [stage, spent] of Object.entries(seconds)) this.seconds[stage] = (this.seconds[stage] ?? 0) + spent;
  }

  get spending(): Spending {
    return { factorizations: this.factorizations, solves: this.solves, seconds: this.seconds };
  }
}
