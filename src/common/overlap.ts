export interface Size {
  readonly width: number;
  readonly height: number;
}

/** Columns from `left` and rows from `bottom`, up to but not including `right` and `top`. */
export interface Overlap {
  readonly left: number;
  readonly right: number;
  readonly bottom: number;
  readonly top: number;
}

/** The cells of `to` that `from` has too, when each of its cells lies so many columns and rows further in `to`. */
export function overlapOf(from: Size, to: Size, columns: number, rows: number): Overlap {
  const [left, bottom] = [Math.max(0, columns), Math.max(0, rows)];
  const [right, top] = [Math.min(to.width, from.width + columns), Math.min(to.height, from.height + rows)];
  return left < right && bottom < top ? { left, right, bottom, top } : { left: 0, right: 0, bottom: 0, top: 0 };
}
