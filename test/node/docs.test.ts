import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { INPUTS, OUTPUTS, SERVICES } from "../../src/node/names.js";
import { parameterSchema, resolveParameters } from "../../src/parameters/schema.js";
import { FAILURES } from "../../src/replanner/failure.js";
import { readyRig } from "./support/rig.js";

const page = ["ros", "concepts"].map((name) => readFileSync(`docs/${name}.md`, "utf8")).join("\n");

/** The first cells of each row of the table whose heading begins with `title`, without their backticks. */
function table(title, cellCount) {
  const [, , ...rows] = page
    .slice(page.indexOf(`\n| ${title} |`) + 1)
    .split("\n\n")[0]
    .split("\n");
  return rows.map((row) =>
    row
      .split("|")
      .slice(1, 1 + cellCount)
      .map((cell) => cell.replaceAll("`", "").trim()),
  );
}

it("lists every parameter with the schema's default and meaning", () => {
  const defaults = resolveParameters();
  const shown = (name) => (defaults[name] === "" ? '""' : String(defaults[name] ?? "unset"));
  expect(table("Name", 3)).toEqual(
    Object.entries(parameterSchema.shape).map(([name, { description }]) => [name, shown(name), description]),
  );
});

it.each([
  ["Input", INPUTS, 3],
  ["Output", OUTPUTS, 3],
  ["Service", SERVICES, 2],
])("lists every %s", (title, entries, cellCount) => {
  const expected = Object.values(entries).map(({ name, type, delivery }) => [name, type, delivery].slice(0, cellCount));
  expect(table(title, cellCount).sort()).toEqual(expected.sort());
});

it("lists the statuses and the keys of the diagnostics", () => {
  expect(table("Status", 1).flatMap(([names]) => names.split(", "))).toEqual(
    expect.arrayContaining(Object.values(FAILURES).map(({ status }) => status)),
  );
  const { level, name, message, hardware_id, ...values } = readyRig().health();
  expect(table("Key", 1).flatMap(([keys]) => keys.split(", "))).toEqual(expect.arrayContaining(Object.keys(values)));
});
