import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { z } from "zod";
import { InputError } from "../../src/common/input-error.js";
import { parseYaml } from "../../src/files/yaml.js";
import { damaged, FUZZ } from "../support/damage.js";

const read = (text: string, options?) => parseYaml(text, "f.yaml", options).value;

it.each([
  ["a: [!x, y,!prêt]", { a: ["!x", "y", "!prêt"] }],
  ["- !x # why\n- !y\n- z", ["!x", "!y", "z"]],
  ["{ a: !x, b: 'it !is', c: so !there }", { a: "!x", b: "it !is", c: "so !there" }],
  ["a: |\n  !x\nb: !!str 1", { a: "!x\n", b: "1" }],
  ["%YAML:1.0\na: 1", { a: 1 }],
  ["%YAML:1.0\n---\na: 5.0e-02", { a: 0.05 }],
  ["---\na: 1\n---\n", { a: 1 }],
  ["a: &x { b: 1 }\nc: { <<: *x, d: 2 }", { a: { b: 1 }, c: { b: 1, d: 2 } }],
  ["a:\n\u00a0\u00a0b:\u00a0c\u00a0d", { a: { b: "c\u00a0d" } }],
  ["a: 1\na: 1", { a: 1 }],
  ["# nothing", null],
])("reads %j as it was meant", (text, value) => expect(read(text)).toEqual(value));

it("reads any JSON as JSON does", () => {
  const isSame = (json: string) => expect(read(json)).toEqual(parse(json));
  fc.assert(fc.property(fc.json({ maxDepth: 4 }), (json) => void isSame(json)));
});

it("lets the caller type unquoted values, and only those", () => {
  expect(read("on: [on, 'on', 010]", { typeScalar: (text) => `<${text}>` })).toEqual({ on: ["<on>", "on", "<010>"] });
});

it.each([
  ["a: 1\nb: 2\na: 3", /^f.yaml:3: "a" is given twice/],
  ["a:\n\tb: 1", /^f.yaml:2: .*Indent with spaces/],
  ["- a: 1\n\tb: 2", /^f.yaml:2: .*not tabs/],
  ["```yaml\na: 1\n```", /^f.yaml:1: .*Remove the ``` lines/],
  ["```yaml\n# why\na:\n  b: 1\n```", /^f.yaml:1: .*Remove the ``` lines/],
  ["a: 1\nb:2\nc: 3", /^f.yaml:2: .*a colon and a space/],
  ["a: 1\nb: [1, 2\nc: 3", /^f.yaml:3: This is not valid YAML/],
  ['a: "C:\\maps\\x"', /^f.yaml:1: .*single quotes/],
  ["a: 1\n---\nb: 2", /^f.yaml:2: A second YAML document/],
  ["a: 1\nb: *.pgm", /^f.yaml:2: \*.pgm names no anchor/],
  ["a: &x [*x]", /^f.yaml:1: \*x is inside the value/],
  ["a: {{ name }}", /^f.yaml:1: A key must be plain text/],
])("refuses %j with its line", (text, message) => expect(() => read(text)).toThrow(message));

it("says so when a number is in quotes", () => {
  expect(() => parseYaml('a: "0.5"', "f.yaml").check(z.object({ a: z.number() }))).toThrow(/Remove the quotes/);
});

describe("limits", () => {
  const nested = (depth: number) => `${"[".repeat(depth)}1${"]".repeat(depth)}`;
  const aliases = (count: number) => `a: &x 1\nb: [${Array(count).fill("*x")}]`;

  it("allows nesting and aliases up to them", () => {
    expect(JSON.stringify(read(nested(64)))).toBe(nested(64));
    expect(read(aliases(1000))).toEqual({ a: 1, b: Array(1000).fill(1) });
  });

  it.each([nested(65), "[".repeat(1e6), "- ".repeat(1e6), `!x ${"{a: ".repeat(1e5)}`])(
    "refuses deeper nesting (%#)",
    (text) => {
      expect(() => read(text.replace("!x ", "a: !x\nb: "))).toThrow(/nested deeper than the limit of 64/);
    },
  );

  it("takes JSON, but not YAML, past 4 MiB", () => {
    const value = { text: '"['.repeat(2 ** 21) };
    expect(parseYaml(JSON.stringify(value), "f.json").errorAt(["text"], "Bad.").message).toBe("f.json: Bad.");
    expect(read(JSON.stringify(value))).toEqual(value);
    expect(() => read("- 1\n".repeat(2 ** 21))).toThrow(/over the limit of 4 MiB for YAML/);
    expect(() => read("[".repeat(2 ** 23))).toThrow(/nested deeper/);
  });

  it("refuses more aliases, written out or multiplied", () => {
    expect(() => read(aliases(1001))).toThrow(/more aliases than the limit of 1000/);
    const levels = Array.from({ length: 12 }, (_, level) => `- &l${level + 1} [${Array(9).fill(`*l${level}`)}]`);
    expect(() => read(["- &l0 x", ...levels].join("\n"))).toThrow(/Aliases expand past the limit/);
  });
});

describe("checking against a schema", () => {
  const step = z.strictObject({
    name: z.string(),
    cost: z.number().optional(),
    kind: z.enum(["pick", "drop"]).optional(),
  });
  const check = (lines: string) =>
    parseYaml(`steps:\n  - name: a\n${lines}`, "f.yaml").check(z.strictObject({ steps: z.array(step) }));

  it.each([
    ["  - nmae: b", 'f.yaml:3: steps[1]: Unknown key "nmae". Did you mean "name"?'],
    ["  - cost: 1", "f.yaml:3: steps[1].name: This key is missing. Add it, with text."],
    ["    cost: 1,5", 'f.yaml:3: steps[0].cost: Expected a number, but found "1,5". Use a decimal point.'],
    ["  - { name: b, cost: 1,5 }", 'Unknown key "5". If it ends a number, use a decimal point'],
    ["  - { name: b, cost:1 }", 'Unknown key "cost:1". End each key with a colon and a space.'],
    ["  - [b, 1]", "f.yaml:3: steps[1]: Expected keys with values, but found a list. The keys are name, cost, kind."],
    ["\n    kind: pik", 'f.yaml:4: steps[0].kind: It cannot be "pik". Did you mean "pick"?'],
  ])("explains %j", (lines, message) => expect(() => check(lines)).toThrow(message));
});

it("gives a value or an InputError for damaged text", () => {
  const text = Buffer.from('%YAML:1.0\na: &x { b: [!c, "d", 1.5] }\ne:\n  - <<: *x\n  - |\n    f\n');
  const holds = (bytes: Buffer) => {
    try {
      JSON.stringify(read(bytes.toString("latin1")));
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
    }
  };
  fc.assert(fc.property(damaged(text), holds), FUZZ);
});
