import { EStar } from "./estar.js";

export interface Mismatch {
  readonly vertex: number;
  readonly repaired: number;
  readonly fresh: number;
}

/** Plans the same graph, metas and goals from nothing, and lists the settled vertices whose values differ. */
export function compareWithFreshPlan(planner: EStar, tolerance = 1e-9): Mismatch[] {
  const fresh = new EStar(planner.kernel, { autoFlush: true });
  planner.links.forEach((links, vertex) => {
    const earlier = links.filter((link) => link.vertex < vertex);
    fresh.addVertex(earlier, planner.metas[vertex]);
  });
  for (const goal of planner.goals) fresh.addGoal(goal, planner.rhs[goal]);
  fresh.computeOne();
  return planner.values.flatMap((repaired, vertex) =>
    // Where both are infinite the difference is NaN, which is rightly not above the tolerance.
    planner.isSettled(vertex) && Math.abs(repaired - fresh.values[vertex]) > tolerance
      ? [{ vertex, repaired, fresh: fresh.values[vertex] }]
      : [],
  );
}
