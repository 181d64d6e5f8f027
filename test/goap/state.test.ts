import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { InputError, parseRule, State } from "../../src/goap/index.js";

const state = (rules: string) => new State(rules.split(" ").filter(Boolean));

describe("rules", () => {
  it.each([
    ["HP", "hp=100"],
    ["!hp", "hp=0"],
    ["hp=10.5", "hp=10"],
    ["hp=9.99999999", "hp=10"],
    ["hp=200", "hp=100"],
    ["hp=-5", "hp=0"],
    ["hp=1e1", "hp=10"],
    ["hp+0.5", "hp+0"],
    ["a_1-2", "a_1-2"],
    ["a<3", "a<3"],
    ["a>3", "a>3"],
  ])("reads %s as %s", (rule, meaning) => expect(`${state(rule)}`).toBe(`{${meaning}}`));

  it.each([
    ["Empty rule", [""]],
    ["Invalid rule", ["!", "!!a", "!a=5", "=5", " a"]],
    ["Invalid operator", ["hp 2", "hp ", "hp*2", "café"]],
    ["Invalid value", ["hp>=10", "hp<=10", "hp=2.2.2", "hp=2 ", "hp=", "a=NaN", "a=Inf", "a=Infinity", "a=0x10"]],
  ])("gives %s for %j", (kind, rules) => {
    for (const rule of rules) expect(() => parseRule(rule)).toThrow(kind);
    expect(() => parseRule(rules[0])).toThrow(rules[0] || kind);
  });

  it("reads any text as a rule that prints back, or refuses it", () => {
    fc.assert(
      fc.property(fc.string({ unit: fc.constantFrom(..."!aZ_019=+-<>.e \n\0é"), maxLength: 7 }), (text) => {
        let printed: string;
        try {
          printed = `${new State([text])}`;
        } catch (error) {
          return error instanceof InputError;
        }
        return /^{\w+[-=+<>](\d\d?|100)}$/.test(printed) && `${state(printed.slice(1, -1))}` === printed;
      }),
      { numRuns: 2000 },
    );
  });
});

describe("a state", () => {
  it("keeps the last rule for a fact, deletes by any rule, and prints in order", () => {
    const facts = state("tired x>10 X<20 Food=10");
    expect([`${facts}`, facts.size]).toEqual(["{food=10, tired=100, x<20}", 3]);
    expect(`${facts.delete("x=1").delete("!tired").delete("absent")}`).toBe("{food=10}");
    expect([facts.get("FOOD"), facts.get("x"), `${new State()}`]).toEqual([10, undefined, "{}"]);
  });

  it("matches strictly, and an absent fact matches nothing", () => {
    const matching = (needs: string[]) => needs.filter((need) => state("a=50 b").matches([need]));
    expect(matching(["a>49", "a>50", "a<50", "a<51", "a=50", "a", "b", "!c", "c<50"])).toEqual([
      "a>49",
      "a<51",
      "a=50",
      "b",
    ]);
    expect(state("").matches([])).toBe(true);
  });

  it("refuses a rule in the wrong role, even after a need that fails", () => {
    expect(() => state("a").matches(["!a", "z+1"])).toThrow('"z+1" cannot be a requirement');
    expect(() => state("a>1").matches(["a"])).toThrow('"a>1" cannot be a fact');
  });

  it("applies effects within 0 to 100, and all or none", () => {
    expect(`${state("a b c=5").apply(["a+10", "b-10", "c-10", "d+3", "e"])}`).toBe("{a=100, b=90, c=0, d=3, e=100}");
    const facts = state("a");
    expect(() => facts.apply(["!a", "z>1"])).toThrow('"z>1" cannot be an effect');
    expect(`${facts}`).toBe("{a=100}");
  });

  it.each([
    ["A=100", "A=10", 90],
    ["A=5 C=40", "A=10 E=40", 45],
    ["A B", "C D", 200],
    ["A=75", "A<50", 25],
    ["a=80", "a>80", 0],
    ["a", "a-5", 0],
  ])("{%s} is from {%s} by %d", (from, to, distance) => expect(state(from).distance(state(to))).toBe(distance));

  it("is equal by contents, and a fact at 0 is not an absent one", () => {
    expect([state("a b=2").equals(state("B=2 a")), state("a !b").equals(state("a"))]).toEqual([true, false]);
    expect(state("a b=2").hash()).toBe(state("B=2 a").hash());
    expect(state("a !b").hash()).not.toBe(state("a").hash());
  });

  it("clones independently", () => {
    const original = state("a");
    original.clone().add("b").apply(["!a"]);
    expect(`${original}`).toBe("{a=100}");
  });
});
