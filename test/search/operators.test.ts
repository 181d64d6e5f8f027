import { expect, it } from "vitest";
import { findOperators, type Operator } from "../../src/search/index.js";

const TWO: Operator[] = ["add", "mul"];
const THREE: Operator[] = [...TWO, "concat"];
const solve = (goal, numbers, operators: Operator[], rest = {}) =>
  findOperators({ goal, numbers, operators, ...rest }).expression;

it.each([
  [190, [10, 19], "10 * 19"],
  [3267, [81, 40, 27], "81 * 40 + 27"],
  [292, [11, 6, 16, 20], "11 + 6 * 16 + 20"],
  [156, [15, 6], "15 || 6"],
  [7290, [6, 8, 6, 15], "6 * 8 || 6 * 15"],
  [192, [17, 8, 14], "17 || 8 + 14"],
  [83, [17, 5], ""],
  [161011, [16, 10, 13], ""],
  [21037, [9, 7, 18, 13], ""],
])("makes %d from %j as %j", (goal, numbers, expression) => {
  expect(solve(goal, numbers, THREE, { isValid: (value) => value <= goal })).toBe(expression);
  expect(solve(goal, numbers, TWO)).toBe(expression.includes("||") ? "" : expression);
});

it("takes a prefix, even of one number, unless exhaustive", () => {
  expect([6, 2].map((goal) => solve(goal, [2, 3, 7], TWO, { exhaustive: false }))).toEqual(["2 * 3", "2"]);
  expect(solve(6, [2, 3, 7], TWO)).toBe("");
});

it("finds what the usual predicate would drop, and never tests the first number", () => {
  expect(solve(5, [9, 9, 0, 5], TWO)).toMatch(/^9 . 9 \* 0 \+ 5$/);
  expect(solve(5, [9, 9, 0, 5], TWO, { isValid: (value) => value <= 5 })).toBe("");
  expect(solve(5, [9, 4], ["sub"], { isValid: (value) => value <= 5 })).toBe("9 - 4");
});

it("truncates towards zero, and treats what is undefined as a dead branch", () => {
  expect(solve(-3, [-7, 2], ["div"])).toBe("-7 / 2");
  expect(solve(7, [7, 0], ["div", "add"])).toBe("7 + 0");
  expect(solve(4, [7, -3], ["concat", "add"])).toBe("7 + -3");
});

it("is exact past 64 bits, and past what a double holds", () => {
  const huge = 10n ** 400n;
  expect(solve(BigInt(`${2n ** 64n}1`), [2n ** 64n, 1], THREE)).toBe(`${2n ** 64n} || 1`);
  expect(solve(1n - huge, [1, huge], ["add", "sub"])).toBe(`1 - ${huge}`);
  expect(solve(huge + 2n, [huge, 1], TWO)).toBe("");
});

it("merges equal states, and stops at a budget", () => {
  const problem = { goal: -1, numbers: Array(60).fill(1), operators: TWO };
  expect(findOperators(problem)).toMatchObject({ status: "no-path", iterations: (60 * 61) / 2 });
  expect(findOperators(problem, { maxIterations: 9 }).status).toBe("timeout");
});

it("names bad input", () => {
  expect(() => solve(1, [], TWO)).toThrow("no numbers");
  expect(() => solve(1, [1.5], TWO)).toThrow("1.5 is not an exact integer");
  expect(() => solve(1, [1], ["mull" as Operator])).toThrow('Did you mean "mul"');
});
