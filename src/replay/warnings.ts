const MAX_OF_A_KIND = 3;

/** The node may repeat a warning twice a minute, and an hour of recording goes by in moments. */
export class Warnings {
  readonly list: string[] = [];
  readonly #counts = new Map<string, number>();
  readonly #onWarning: ((text: string) => void) | undefined;

  constructor(onWarning?: (text: string) => void) {
    this.#onWarning = onWarning;
  }

  readonly add = (text: string): void => {
    const kind = text.replace(/[-\d.]+/g, "");
    const count = (this.#counts.get(kind) ?? 0) + 1;
    this.#counts.set(kind, count);
    if (count > MAX_OF_A_KIND) return;
    const said = count === MAX_OF_A_KIND ? `${text} (More like this are not shown.)` : text;
    this.list.push(said);
    this.#onWarning?.(said);
  };
}
