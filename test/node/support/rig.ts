import { decode, encode } from "../../../src/messages/codec.js";
import { readPath } from "../../../src/messages/read.js";
import { startInline } from "../../../src/node/host/inline-host.js";
import { MemoryBus } from "../../../src/node/memory-bus.js";
import { INPUTS, OUTPUTS } from "../../../src/node/names.js";
import { WayfrontNode } from "../../../src/node/topics/wayfront-node.js";
import { doorOf, GOAL, link, posed, START, twoRooms } from "./messages.js";

/** Talks to whatever node is on a memory bus, whose clock starts at 100 s. */
export function probe({ controller } = {}) {
  const logs = [];
  const bus = new MemoryBus({
    startNs: 100_000_000_000n,
    controller,
    onLog: (level, text) => logs.push({ level, text }),
  });
  const listen = (name, read = (cdr) => decode(OUTPUTS[name].type, cdr)) => {
    const heard = [];
    const stop = bus.subscribe(OUTPUTS[name], (cdr) => heard.push(read(cdr)));
    return Object.defineProperty(heard, "stop", { value: stop });
  };
  const paths = listen("plan", (cdr) => readPath(cdr).poses);
  const statuses = listen("status", (cdr) => decode(OUTPUTS.status.type, cdr).data);
  const diagnostics = listen("diagnostics");
  const now = () => Number(bus.nowNs()) / 1e9;
  const send = (name, message) => {
    bus.deliver(INPUTS[name].name, encode(INPUTS[name].type, message));
    bus.settle();
  };
  return {
    bus,
    logs,
    listen,
    paths,
    statuses,
    now,
    send,
    path: () => paths.at(-1) ?? [],
    door: () => doorOf(paths.at(-1) ?? []),
    status: () => statuses.at(-1),
    warnings: () => logs.filter(({ level }) => level !== "info").map(({ text }) => text),
    wait: (seconds) => bus.advanceTo(bus.nowNs() + BigInt(Math.round(seconds * 1e9))),
    tf: (parent, child, place = {}) => send("tf", { transforms: [link(parent, child, { seconds: now(), ...place })] }),
    fix: (parent, child, place = {}) => send("tfStatic", { transforms: [link(parent, child, place)] }),
    health() {
      const [{ values, ...status }] = diagnostics.at(-1).status;
      return { ...status, ...Object.fromEntries(values.map(({ key, value }) => [key, value])) };
    },
    /** The two rooms, the robot by a pose topic, and the goal. */
    setUp() {
      send("map", twoRooms());
      send("pose", posed(START.x, START.y));
      send("goal", posed(GOAL.x, GOAL.y));
    },
  };
}

export function startInlineNode(bus, { observer, ...options }: any = {}) {
  return startInline(bus, observer, (startHost) => new WayfrontNode(bus, { ...options, startHost }));
}

/** An inline node and a probe on it. */
export function rig(parameters = {}, { controller, ...options } = {}) {
  const tools = probe({ controller });
  return { ...tools, ...startInlineNode(tools.bus, { parameters, ...options }) };
}

export function readyRig(...args) {
  const ready = rig(...args);
  ready.setUp();
  return ready;
}
