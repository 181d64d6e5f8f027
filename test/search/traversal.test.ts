import { expect, it } from "vitest";
import { findCycle, isCyclic, topologicalSort, visitBreadthFirst, visitDepthFirst } from "../../src/search/index.js";

const graphOf = (edges: Record<string, string>) =>
  new Map(Object.entries(edges).map(([node, next]) => [node, [...next]]));
const diamond = graphOf({ a: "bc", b: "de", c: "e" });

function order(traverse: (visit: (node: string) => unknown) => unknown) {
  const visited: string[] = [];
  traverse((node) => visited.push(node));
  return visited.join("");
}

it("visits by levels, after successors, and sorts", () => {
  expect(order((visit) => visitBreadthFirst(diamond, "a", visit))).toBe("abcde");
  expect(order((visit) => visitDepthFirst(diamond, visit))).toBe("debca");
  expect(topologicalSort(diamond).join("")).toBe("acbed");
  expect([isCyclic(diamond), topologicalSort(new Map())]).toEqual([false, []]);
});

it("visits a first node that the graph lacks, and a cycle once", () => {
  expect(order((visit) => visitBreadthFirst(diamond, "z", visit))).toBe("z");
  expect(order((visit) => visitBreadthFirst(graphOf({ a: "b", b: "a" }), "a", visit))).toBe("ab");
});

it("stops for the visitor, for what it throws and for the budget", () => {
  expect(visitBreadthFirst(diamond, "a", (node) => node !== "c")).toEqual({ status: "stopped", iterations: 3 });
  expect(visitDepthFirst(diamond, () => {}, { maxIterations: 2 })).toEqual({ status: "timeout", iterations: 2 });
  expect(() => visitDepthFirst(diamond, () => JSON.parse("{"))).toThrow(SyntaxError);
});

it("names a cycle, without the nodes that lead to it", () => {
  const graph = graphOf({ a: "b", b: "xc", c: "d", d: "b" });
  expect(findCycle(graph)).toEqual(["b", "c", "d", "b"]);
  expect(() => topologicalSort(graph)).toThrow("cycle detected: b -> c -> d -> b");
  expect(findCycle(graphOf({ a: "a" }))).toEqual(["a", "a"]);
});

it("sorts a chain of a million nodes", () => {
  const chain = new Map(Array.from({ length: 999_999 }, (_, node) => [node, [node + 1]]));
  expect(topologicalSort(chain).at(-1)).toBe(999_999);
});
