import { expect, it } from "vitest";
import { suggest } from "../../src/common/suggest.js";

it.each([
  ["robot_raduis", 'Did you mean "robot_radius"?'],
  ["X", 'Did you mean "x"?'],
  ["z", "Use one of: x, robot_radius."],
  ["colour", "Use one of: x, robot_radius."],
])("answers the unknown name %s", (name, answer) => {
  expect(suggest(name, ["x", "robot_radius"])).toBe(answer);
});
