const literal = (text: string): string => (/^(true|false|-?[\d.]+)$/.test(text) ? text : JSON.stringify(text));

/** Each flag of the command as it appears in advice, and the same thing as an option of `replay()`. */
const SPELLINGS: readonly (readonly [flag: RegExp, option: (...parts: string[]) => string])[] = [
  [
    /--transform ([^\s,]+),([^\s,]+),X,Y,YAW/,
    (parent, child) =>
      `transforms: [{ parent: ${JSON.stringify(parent)}, child: ${JSON.stringify(child)}, x, y, yaw }]`,
  ],
  [/--(goal|start) X,Y/, (name) => `${name}: { x, y }`],
  [/--goal end\b/, () => 'goal: "end"'],
  [/--map FILE\.yaml/, () => 'map: "FILE.yaml"'],
  [/--(\w+)-topic none\b/, (kind) => `topics: { ${kind}: "none" }`],
  [/--(\w+)-topic once for each topic/, (kind) => `a list as topics.${kind}`],
  [/--(\w+)-topic\b/, (kind) => `topics.${kind}`],
  [/--nav2\b/, () => "nav2: true"],
  [/--(goal|start|via|map|from|to)\b/, (name) => `the option ${name}`],
  [
    /(-p \w+=[^\s,]*\w(?: -p \w+=[^\s,]*\w)*)/,
    (flags) => {
      const values = [...flags.matchAll(/(\w+)=(\S+)/g)].map(([, name, value]) => `${name}: ${literal(value)}`);
      return `parameters: { ${values.join(", ")} }`;
    },
  ],
];

/** Replay words its advice once, for the command. A test has options, and no flags. */
export function inLibraryWords(advice: string): string {
  const spelt = SPELLINGS.reduce(
    (text, [flag, option]) =>
      text.replace(new RegExp(`(?<!\\S)${flag.source}`, "g"), (_, ...parts) => option(...parts)),
    advice,
  );
  return spelt.replace(/(^|\. )the option/g, "$1The option");
}
