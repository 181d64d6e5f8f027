/** Of the inputs of each `kind`, only the newest `limit` are needed, and none from before one of kind `replacedBy`. */
export interface Supersession {
  readonly kind: string;
  readonly limit: number;
  readonly replacedBy?: string;
}

/** Drops the inputs that later ones supersede. The rest keep their order. */
export function keepNewest<Input>(inputs: readonly Input[], ruleFor: (input: Input) => Supersession): Input[] {
  const laterCounts = new Map<string | undefined, number>();
  const isNeeded = (input: Input): boolean => {
    const { kind, limit, replacedBy } = ruleFor(input);
    const laterCount = laterCounts.get(kind) ?? 0;
    laterCounts.set(kind, laterCount + 1);
    return laterCount < limit && !laterCounts.has(replacedBy);
  };
  return inputs.toReversed().filter(isNeeded).reverse();
}
