// Nothing in a file says which code page it is in. But Cyrillic, Chinese or Japanese read as Latin-1 is no Western word.
import { isUtf8 } from "node:buffer";

const VOWEL = "[à-æè-ïò-öø-ý]";
const CONSONANT = "[çðñþß]";
/** The accented letters that stand side by side in the languages of Latin-1, with any marks around a word. */
const WESTERN_RUN = new RegExp(
  `^[«¿¡±]?(?:\\p{L}|${CONSONANT}?${VOWEL}(?:${CONSONANT}${VOWEL}?)?|ää|öö|üü|åå|õõ|é[éèâîïô]|äö|öä|øå|åø)?[»®²³°]?$`,
  "u",
);
/** A capital after a small letter, or two before one. The ß has no capital, so it counts as neither. */
const ODD_CASE = /\p{Lu}\p{Lu}[^\P{Ll}ß]|[^\P{Ll}ß]\p{Lu}/u;
/** Control codes in Latin-1, and the first bytes of most of Shift JIS. */
const CONTROL = /[\x80-\x9f]/;

/** The first line, counted from 1, whose bytes are probably neither UTF-8 nor Latin-1. Comments may hold anything. */
export function findForeignLine(bytes: Buffer): number | undefined {
  const foreign: number[] = [];
  let western = 0;
  for (const [index, whole] of bytes
    .toString("latin1")
    .split(/\r*\n|\r/)
    .entries()) {
    const line = whole.replace(/(^|\s)#.*/, "");
    for (const { 0: run, index: start } of line.matchAll(/[\x80-\xff]+/g)) {
      if (isUtf8(Buffer.from(run, "latin1"))) continue;
      if (CONTROL.test(run)) return index + 1;
      const [before = "", after = ""] = [line[start - 1], line[start + run.length]];
      const isInWord = /[a-z]/i.test(before + after);
      // One letter alone could be either: the French "à" is the Cyrillic "а".
      const parts = run.split("\xa0");
      if (parts.some((part) => part.length > 1 && !isWestern(part, before, isInWord))) foreign.push(index + 1);
      else if (isInWord) western++;
    }
  }
  // A language with rare words has many more that are usual.
  return foreign.length >= western ? foreign[0] : undefined;
}

function isWestern(run: string, before: string, isInWord: boolean): boolean {
  const hasOddCase = ODD_CASE.test(before + run);
  return (isInWord || /^«.»$/.test(run)) && !hasOddCase && WESTERN_RUN.test(run.toLowerCase());
}
