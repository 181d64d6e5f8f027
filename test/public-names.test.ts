// What users may depend on stays for good. To promise new names, run this test with WAYFRONT_RECORD=1: it only adds.

import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import ts from "typescript";
import { beforeAll, expect, it, vi } from "vitest";
import { InlineHost } from "../src/node/host/inline-host.js";
import { MemoryBus } from "../src/node/memory-bus.js";
import { INPUTS, MISSION_INPUTS, MISSION_OUTPUTS, OUTPUTS, SERVICES } from "../src/node/names.js";
import { startNav2 } from "../src/node/nav2/managed-node.js";
import { gatherNav2Settings, readSettings } from "../src/node/nav2/settings/read-settings.js";
import { Section } from "../src/node/nav2/settings/section.js";
import { readParameterFile } from "../src/parameters/parameter-file.js";
import { parameterSchema, SOURCE_KEYS } from "../src/parameters/schema.js";
import { repositoryRoot } from "./support/cli.js";

const recordPath = join(import.meta.dirname, "public-names.txt");
const read = (...parts: string[]) => readFileSync(join(repositoryRoot, ...parts), "utf8");

/** Values and types, with the members of classes and interfaces, as the built declarations give them. */
function exportedNames() {
  const entries = Object.entries<any>(JSON.parse(read("package.json")).exports).filter(([, target]) => target.types);
  const files = entries.map(([, target]) => join(repositoryRoot, target.types));
  const program = ts.createProgram(files, { module: ts.ModuleKind.NodeNext, types: [] });
  const checker = program.getTypeChecker();
  const isOurs = (member: ts.Symbol) =>
    /^\w+$/.test(member.name) &&
    !member.name.startsWith("__") &&
    member.declarations?.some((node) => !node.getSourceFile().fileName.includes("node_modules"));
  return entries.flatMap(([subpath], i) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(files[i])!)!).flatMap((exported) => {
      const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
      const hasMembers = symbol.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface);
      const members = hasMembers ? checker.getDeclaredTypeOfSymbol(symbol).getProperties().filter(isOurs) : [];
      const name = `export ${join("wayfront", subpath)} ${exported.name}`;
      return [name, ...members.map((member) => `${name}.${member.name}`)];
    }),
  );
}

async function commandNames() {
  const names: string[] = [];
  for (const file of readdirSync(join(repositoryRoot, "src/cli/commands"))) {
    const command = new Command(file.replace(".ts", ""));
    (await import(`../src/cli/commands/${command.name()}.ts`)).define(command);
    const flags = command.options.flatMap(({ short, long }) => [short, long]).filter(Boolean);
    names.push(`command ${command.name()}`, ...flags.map((flag) => `command ${command.name()} ${flag}`));
  }
  return names;
}

/** What `--nav2` opens and reads with every feature on. Only names matter here: the live tests hold what they do. */
async function nav2Names() {
  const names: string[] = [];
  const raw = vi.spyOn(Section.prototype, "raw");
  const file = { kind: "file", path: join(import.meta.dirname, "node/nav2/every-feature.yaml") } as const;
  const gather = (name: string, value: unknown) =>
    gatherNav2Settings([file, { kind: "value", name, value }], {
      fullName: "/planner_server",
      readFile: readParameterFile,
      onWarning() {},
    });
  readSettings(gather("plugins", []), () => {});
  // Kilted has this service in place of Jazzy's GetCost.
  for (const lacking of ["", "nav2_msgs/srv/GetCosts"]) {
    const bus: any = new MemoryBus();
    bus.hasType = (type) => type !== lacking;
    bus.codecOf = () => ({ encode: () => new Uint8Array() });
    for (const [method, kind] of Object.entries({
      subscribe: "input",
      advertise: "output",
      serve: "service",
      serveAction: "action",
    })) {
      const open = bus[method].bind(bus);
      bus[method] = (what, ...rest) => names.push(`nav2 ${kind} ${what.name} ${what.type}`) && open(what, ...rest);
    }
    await startNav2(bus, gather("autostart_node", true), {
      startHost: (listener) => new InlineHost(bus, listener),
    }).close();
  }
  const sections: any[] = raw.mock.contexts;
  return [
    ...names,
    ...raw.mock.calls.map(([key], call) => `nav2 parameter ${[sections[call].name, key].filter(Boolean).join(".")}`),
  ];
}

let present: string[];
let recorded: string[];

beforeAll(async () => {
  const described = (kind: string, ...tables: object[]) =>
    tables.flatMap(Object.values).map(({ name, type }) => `${kind} ${name} ${type}`);
  present = [
    ...exportedNames(),
    ...(await commandNames()),
    ...Object.keys(parameterSchema.shape).map((name) => `parameter ${name}`),
    ...SOURCE_KEYS.map((key) => `parameter SOURCE.${key}`),
    ...(await nav2Names()),
    ...described("input", INPUTS, MISSION_INPUTS),
    ...described("output", OUTPUTS, MISSION_OUTPUTS),
    ...described("service", SERVICES),
  ];
  recorded = readFileSync(recordPath, "utf8").split("\n").filter(Boolean);
  if (!process.env.WAYFRONT_RECORD) return;
  recorded = [...new Set([...recorded, ...present])].sort();
  writeFileSync(recordPath, `${recorded.join("\n")}\n`);
});

it("still has every export, flag, parameter, topic and service that was promised", () => {
  expect(recorded.filter((name) => !present.includes(name))).toEqual([]);
});

it("has none that is not recorded", () => {
  expect(present.filter((name) => !recorded.includes(name))).toEqual([]);
});
