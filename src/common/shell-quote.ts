/** One word of a command that a POSIX shell passes on unchanged. */
export function shellQuote(word: string): string {
  return /^[\w%+,./:@-][\w%+,./:=@-]*$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
