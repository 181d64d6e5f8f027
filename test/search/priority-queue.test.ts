import fc from "fast-check";
import { expect, it } from "vitest";
import { PriorityQueue } from "../../src/search/priority-queue.js";

it("agrees with a sorted list under any mix of operations", () => {
  const operation = fc.record({
    kind: fc.constantFrom("set", "set", "set", "set", "delete", "pop"),
    item: fc.nat(80),
    key: fc.oneof(fc.nat(6), fc.constant(Infinity)),
  });
  fc.assert(
    fc.property(fc.array(operation, { maxLength: 300, size: "max" }), (operations) => {
      const queue = new PriorityQueue(0);
      const model = new Map<number, { item: number; key: number; tieKey: number }>();
      const sorted = () => [...model.values()].sort((a, b) => a.key - b.key || a.tieKey - b.tieKey);
      operations.forEach(({ kind, item, key }, tieKey) => {
        if (kind === "set") {
          queue.set(item, key, tieKey);
          model.set(item, { item, key, tieKey });
        } else if (kind === "delete") {
          expect(queue.delete(item)).toBe(model.delete(item));
        } else {
          const first = sorted()[0]?.item ?? -1;
          expect(queue.pop()).toBe(first);
          model.delete(first);
        }
        expect(queue.keyOf(item)).toBe(model.get(item)?.key);
      });
      expect(queue.entries()).toEqual(sorted());
      expect(queue.topKey).toBe(sorted()[0]?.key ?? Infinity);
      expect(queue.lastKey).toBe(sorted().at(-1)?.key ?? -Infinity);
      queue.clear();
      expect([...model.keys()].filter((item) => queue.has(item))).toEqual([]);
    }),
    { numRuns: 50 },
  );
});

it.each([
  [-1, 0],
  [0.5, 0],
  [0, NaN],
])("refuses item %d with key %d", (item, key) => {
  expect(() => new PriorityQueue().set(item, key)).toThrow(`item ${item} with key ${key}`);
});
