import fc from "fast-check";

const SCRAPS = [..."!*&:,-#[]{}\"' \n\t09.ex", "", "", "null", "__proto__", "constructor", ".inf", "1e999", "[]", "{}"];

/** A text with a few characters or whole words replaced. */
export function damaged(text: string) {
  const edit = fc.record({ where: fc.nat(9999), scrap: fc.constantFrom(...SCRAPS), isWord: fc.boolean() });
  return fc.array(edit, { minLength: 1, maxLength: 3 }).map((edits) =>
    edits.reduce((result, { where, scrap, isWord }) => {
      const pieces = result.split(isWord ? /\b/ : "");
      return pieces.with(where % pieces.length, scrap).join("");
    }, text),
  );
}
