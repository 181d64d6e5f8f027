// Answers that share no code with the planners: each repeats its equation over every cell until nothing changes.

export function weightsOf(costs: ArrayLike<number>, allowUnknown = true) {
  return Float64Array.from(costs, (cost) => {
    if (cost === 255 && allowUnknown) return 253 / 50;
    return cost >= 253 ? Infinity : (50 + 0.8 * cost) / 50;
  });
}

export function referenceField(planner: string, weights: Float64Array, width: number, goalCell: number) {
  const height = weights.length / width;
  const values = new Float64Array(weights.length).fill(Infinity);
  const read = (array, x, y) => (x < 0 || y < 0 || x >= width || y >= height ? Infinity : array[y * width + x]);
  const eikonal = (x, y, weight) => {
    const a = Math.min(read(values, x - 1, y), read(values, x + 1, y));
    const b = Math.min(read(values, x, y - 1), read(values, x, y + 1));
    return Math.abs(a - b) < weight ? (a + b + Math.sqrt(2 * weight ** 2 - (a - b) ** 2)) / 2 : Math.min(a, b) + weight;
  };
  const octile = (x, y, weight) => {
    let best = Infinity;
    for (let dy = -1; dy <= 1; dy++) {
      for (let dx = -1; dx <= 1; dx++) {
        if (read(weights, x + dx, y) + read(weights, x, y + dy) === Infinity) continue;
        const step = (Math.sqrt(dx * dx + dy * dy) * (weight + read(weights, x + dx, y + dy))) / 2;
        best = Math.min(best, read(values, x + dx, y + dy) + step);
      }
    }
    return best;
  };
  values[goalCell] = 0;
  for (let pass = 0, changed = true; changed; pass++) {
    changed = false;
    for (let i = 0; i < values.length; i++) {
      const x = pass & 1 ? width - 1 - (i % width) : i % width;
      const y = pass & 2 ? height - 1 - Math.floor(i / width) : Math.floor(i / width);
      const cell = y * width + x;
      if (weights[cell] === Infinity) continue;
      const value = (planner === "estar" ? eikonal : octile)(x, y, weights[cell]);
      if (!(value < values[cell] - 1e-11)) continue;
      values[cell] = value;
      changed = true;
    }
  }
  return values;
}

export const agrees = (actual: number, expected: number, relative = 1e-7) =>
  actual === expected || (Number.isFinite(expected) && Math.abs(actual - expected) <= relative * expected + 1e-9);
