import { expect, it } from "vitest";
import { Audit } from "../../scripts/soak/audit.js";
import { Floor } from "../../scripts/soak/floor.js";
import { seededRandom } from "../../src/common/random.js";

const across = (y) => [
  { x: 12, y },
  { x: 14, y },
];

it("the soak's audit passes a path that was clear when it can have been planned, and no other", () => {
  const floor = new Floor(seededRandom(1), 0);
  const audit = new Audit();
  audit.sentMap(floor);
  audit.sentPatch(floor.wall(1));
  const blockedAfter = (...paths) => {
    audit.endRound(paths);
    return audit.blockedCount;
  };
  expect(blockedAfter(across(4), across(12))).toBe(0);
  expect(blockedAfter(across(4), across(8))).toBe(1);
  expect(blockedAfter(across(4), across(12))).toBe(2);
});
