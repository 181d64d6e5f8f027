/** Rounded, with no trailing zeros and no minus on a zero. */
export const rounded = (value: number, decimals = 2): string => String(Number(value.toFixed(decimals)) + 0);

export const placeText = ({ x, y }: { x: number; y: number }): string => `(${rounded(x)}, ${rounded(y)})`;

export const counted = (count: number, one: string, many = `${one}s`): string => `${count} ${count === 1 ? one : many}`;
