import rosmsg from "@foxglove/rosmsg";
import { MessageWriter } from "@foxglove/rosmsg-serialization";
import { MessageReader } from "@foxglove/rosmsg2-serialization";
import fc from "fast-check";
import { expect, it } from "vitest";
import { ros1Channel } from "../../src/recordings/ros1/channel.js";
import { damaged, FUZZ } from "../support/damage.js";

const LINE = "=".repeat(80);
const DEFINITION = `byte KIND=1 # a constant
bool flag
float64[] none
string text
Part[] parts
int16[2] pair
duration wait
string[] words
${LINE}
MSG: shop/Part
char mark
float64 weight
`;

function channelOf(definition: string) {
  const warnings: string[] = [];
  return {
    ...ros1Channel({ name: "/t", type: "shop/Order", definition, latched: false }, (text) => warnings.push(text)),
    warnings,
  };
}

const order = fc.record({
  flag: fc.boolean(),
  none: fc.constant(new Float64Array()),
  text: fc.string({ maxLength: 90 }),
  parts: fc.array(fc.record({ mark: fc.nat(255), weight: fc.double() })),
  pair: fc.int16Array({ minLength: 2, maxLength: 2 }),
  words: fc.array(fc.string()),
});
const writer = new MessageWriter(rosmsg.parse(DEFINITION));

it("converts any value of a custom type to what a ROS 2 reader reads back", () => {
  const { toCdr, definition, type } = channelOf(DEFINITION);
  const reader = new MessageReader(rosmsg.parse(definition, { ros2: true }));
  const holds = (value) => {
    const cdr = toCdr(writer.writeMessage({ ...value, wait: { sec: -3, nsec: 4 } }));
    expect(reader.readMessage(cdr)).toEqual({ ...value, wait: { sec: -3, nanosec: 4 } });
  };
  fc.assert(fc.property(order, holds));
  expect(type).toBe("shop/msg/Order");
});

it("gives a message with no fields its one byte", () => {
  expect([...channelOf("").toCdr(new Uint8Array())]).toEqual([0, 1, 0, 0, 0]);
});

it("converts damaged bytes or skips them with a warning", () => {
  const [value] = fc.sample(order, { numRuns: 1, seed: 3 });
  const { toCdr, warnings } = channelOf(DEFINITION);
  const holds = (bytes) => warnings.splice(0) && (toCdr(bytes) === undefined) === (warnings.length === 1);
  fc.assert(fc.property(damaged(writer.writeMessage({ ...value, wait: { sec: 1, nsec: 0 } })), holds), FUZZ);
});

it.each([
  ["a missing type", "Part part", /shop\/Part is not defined/],
  ["a type inside itself", "Order[] more", /nested deeper than 64/],
  ["bad syntax", "int32 ???", /in the definition of shop\/Order/],
  ["four billion empty parts", `Part[] parts\n${LINE}\nMSG: shop/Part\n`, /do not fit/],
])("skips the messages of a topic with %s", (_, definition, warning) => {
  const { toCdr, warnings } = channelOf(definition);
  expect(toCdr(Uint8Array.of(255, 255, 255, 255))).toBeUndefined();
  expect(warnings).toEqual([expect.stringMatching(warning)]);
});
