/** Whether text is a finite decimal number. `Number` alone also takes "", "0x10" and "Infinity". */
export function isDecimal(text: string): boolean {
  return /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(text.trim()) && Number.isFinite(Number(text));
}
