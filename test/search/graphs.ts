import fc from "fast-check";

/** A matrix of move costs, ∞ where there is no move. */
export const costMatrices = (costs: number[]) =>
  fc.integer({ min: 2, max: 8 }).chain((size) => {
    const sized = { minLength: size, maxLength: size };
    return fc.array(fc.array(fc.constantFrom(...costs, ...costs.map(() => Infinity), Infinity), sized), sized);
  });

/** Bellman-Ford, which shares nothing with the searches. */
export function costsTo(matrix: number[][], goal: number) {
  let costs = matrix.map((_, node) => (node === goal ? 0 : Infinity));
  for (const _ of matrix) {
    const before = costs;
    costs = matrix.map((row, node) => Math.min(before[node], ...row.map((cost, next) => cost + before[next])));
  }
  return costs;
}

export const costOfPath = (matrix: number[][], path: number[]) =>
  path.slice(1).reduce((sum, node, i) => sum + matrix[path[i]][node], 0);

/** From `{ a: { b: 5 } }`. */
export const weighted = (edges: Record<string, Record<string, number>>) => ({
  successors: (node: string) => Object.keys(edges[node] ?? {}),
  cost: (from: string, to: string) => edges[from][to],
});
