/** Bad input from a user. The message names the file or option, the cause and the remedy. */
export class InputError extends Error {
  override readonly name = "InputError";
}

/** The text of anything thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
