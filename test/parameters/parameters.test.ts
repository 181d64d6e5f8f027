import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { parseYaml } from "../../src/files/yaml.js";
import { gatherParameters } from "../../src/parameters/gather.js";
import { parseRosArguments } from "../../src/parameters/ros-arguments.js";
import { parseRosValue, typeRosScalar } from "../../src/parameters/scalars.js";
import { PARAMETER_NAMES, parameterSchema, resolveParameters } from "../../src/parameters/schema.js";

function gather(commandLine, files = {}, fullName = "/wayfront") {
  const warnings = [];
  const values = gatherParameters(parseRosArguments(commandLine.split(" ")).sources, {
    fullName,
    readFile: (path) => parseYaml(files[path], path, { typeScalar: typeRosScalar, allowRepeatedKeys: true }),
    onWarning: (text) => warnings.push(text),
  });
  return { values, warnings };
}
const fromFile = (text, fullName?) => gather("--ros-args --params-file p.yaml", { "p.yaml": text }, fullName);
const section = (key, line) => `"${key}":\n  ros__parameters:\n    ${line}\n`;

it.each([
  ["yes", true],
  ["OFF", false],
  ["n", false],
  ["tRue", "tRue"],
  ["0x10", 16],
  ["010", 8],
  ["-010", -8],
  ["09", 9],
  ["1e3", 1000],
  ["+.5", 0.5],
  ["-.inf", -Infinity],
  [".nan", NaN],
  ["1_000", "1_000"],
  ['"1"', "1"],
  ["!!str on", "on"],
  ["", ""],
  ["[1, 2.5]", [1, 2.5]],
])("types the value %s as ROS does", (text, value) => {
  expect(parseRosValue("name", text)).toEqual(value);
});

describe("a command line", () => {
  it("is split as launch writes it", () => {
    const line = "--view --ros-args -r __ns:=/a -p tolerance:=1 -- extra --ros-args --params-file f -r map:=m";
    expect(parseRosArguments(line.split(" "))).toEqual({
      sources: [
        { kind: "value", name: "tolerance", value: 1 },
        { kind: "file", path: "f" },
      ],
      rclArguments: "--ros-args -r __ns:=/a -- --ros-args -r map:=m".split(" "),
      otherArguments: ["--view", "extra"],
    });
  });

  it("applies values and files in order, and skips another node's", () => {
    const files = { f: section("/**", "tolerance: 2\n    robot_radius: 2") };
    const line = "--ros-args -p tolerance:=1 --params-file f -p wayfront:robot_radius:=3 -p front:robot_radius:=4";
    expect(gather(line, files).values).toEqual({ tolerance: 2, robot_radius: 3 });
  });

  it.each([
    ["-p robot_raduis:=1", 'Did you mean "robot_radius"?'],
    ["-p planner:=dstar_lite", 'Did you mean "dstar-lite"?'],
    ["-p tolerance:=-1", "cannot be -1. Give 0 or more."],
    ["-p tolerance:=.nan", "cannot be NaN. Give a finite number"],
    ["-p tolerance:=0,5", "a point for decimals"],
    ["-p tolerance=1", "write -p name:=value"],
    ["-p tolerance:={a", "Give a number"],
    ["-p __proto__:=1", "Unknown parameter"],
    ["--params-file", "needs a file"],
  ])("refuses %s", (words, message) => {
    expect(() => gather(`--ros-args ${words}`)).toThrow(message);
  });
});

describe("a parameter file", () => {
  it.each([
    ["wayfront", "/wayfront", true],
    ["/wayfront", "/wayfront", true],
    ["wayfront", "/a/wayfront", false],
    ["/a/wayfront", "/a/wayfront", true],
    ["/**", "/a/b/wayfront", true],
    ["/**/wayfront", "/wayfront", true],
    ["/**/wayfront", "/a/b/wayfront", true],
    ["/**/wayfront", "/a/other", false],
    ["/*/wayfront", "/a/wayfront", true],
    ["/*/wayfront", "/wayfront", false],
    ["/*/wayfront", "/a/b/wayfront", false],
    ["/b/**", "/a/wayfront", false],
  ])("section %s for node %s applies: %s", (key, fullName, applies) => {
    const { values, warnings } = fromFile(section(key, "tolerance: 1"), fullName);
    expect(values).toEqual(applies ? { tolerance: 1 } : {});
    expect(warnings).toHaveLength(applies ? 0 : 1);
  });

  it("joins nested names, and lets the later section win however vague", () => {
    const text = `a:\n  wayfront:\n    ros__parameters: {tolerance: 1, allow_unknown: off}\n${section("/**", "tolerance: 2")}`;
    expect(fromFile(text, "/a/wayfront").values).toEqual({ tolerance: 2, allow_unknown: false });
  });

  it("merges a section that appears twice, key by key and in the file's order", () => {
    const sections = [section("wayfront", "robot_radius: 0.9\n    tolerance: 1"), section("/**", "tolerance: 2")];
    const text = [...sections, section("wayfront", "tolerance: 3")].join("\n");
    expect(fromFile(text).values).toEqual({ robot_radius: 0.9, tolerance: 3 });
    expect(() => fromFile(text.replace("0.9", "-1"))).toThrow(/^p.yaml:3: /);
    const lastLine = text.trimEnd().split("\n").length;
    expect(() => fromFile(text.replace("tolerance: 3", "tolerance: -3"))).toThrow(`p.yaml:${lastLine}: `);
  });

  it("gives the line of a misspelling in our section, and only warns of one in a shared section", () => {
    expect(() => fromFile(section("wayfront", "tolerence: 1"))).toThrow(/^p.yaml:3: .*Did you mean "tolerance"/);
    expect(fromFile(section("/**", "tolerence: 1\n    max_vel_x: 2"))).toEqual({
      values: {},
      warnings: ['p.yaml:3: Ignored "tolerence". Did you mean "tolerance"?'],
    });
  });

  it("explains a missing or misspelt ros__parameters", () => {
    expect(() => fromFile("tolerance: 1")).toThrow(/p.yaml:1: Parameters belong under a node's name/);
    expect(() => fromFile("wayfront:\n  ros_parameters:\n    tolerance: 1")).toThrow(
      /:2: Did you mean "ros__parameters"/,
    );
  });
});

describe("config/wayfront.yaml", () => {
  const text = readFileSync("config/wayfront.yaml", "utf8");

  it("gives every default, in any namespace", () => {
    expect(fromFile(text, "/robot1/wayfront")).toEqual({ values: resolveParameters(), warnings: [] });
  });

  it.each(PARAMETER_NAMES)("says what %s means", (name) => {
    const unset = resolveParameters()[name] === undefined ? "# " : "";
    expect(text).toContain(`# ${parameterSchema.shape[name].description}\n    ${unset}${name}:`);
  });
});
