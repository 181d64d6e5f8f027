// The entry point of a WorkerHost's thread.

import { type MessagePort, parentPort, receiveMessageOnPort, workerData } from "node:worker_threads";
import { Engine } from "../engine/engine.js";
import { loadObserver } from "../engine/observer.js";
import type { Emit, EngineInput } from "../engine/protocol.js";
import { rehearse, warmUp } from "../engine/warm-up.js";
import type { WorkerSetup } from "./host.js";
import { ATTENDED, SENT, URGENT_SENT } from "./host.js";
import type { Mailbox } from "./pacer.js";
import { Pacer } from "./pacer.js";

const port = parentPort as MessagePort;
const { observer: observerModule, counters }: WorkerSetup = workerData;
const arrived: EngineInput[] = [];
let takenCount = 0;
let isTurnDue = false;

const mailbox: Mailbox<EngineInput> = {
  take() {
    // No more than had been sent by now: a fast sender could keep the port full for ever.
    const count = (Atomics.load(counters, SENT) - takenCount) | 0;
    while (arrived.length < count) {
      const received = receiveMessageOnPort(port);
      if (!received) break;
      arrived.push(received.message);
    }
    takenCount = (takenCount + arrived.length) | 0;
    arrived.forEach(notice);
    return arrived.splice(0);
  },
  hasMail: () => Atomics.load(counters, SENT) !== takenCount,
  urgentCount: () => Atomics.load(counters, URGENT_SENT),
  markAttended: () => Atomics.store(counters, ATTENDED, takenCount),
};

// A thread's first transfer makes V8 throw away all compiled code that reads typed arrays, so it comes before the warm-up.
const firstBuffer = new ArrayBuffer(1);
structuredClone(firstBuffer, { transfer: [firstBuffer] });

const emit: Emit = (output, transfer) => port.postMessage(output, transfer);
const observer = await loadObserver(observerModule, mailbox.hasMail, (text) => emit({ kind: "warning", text }));
const engine = new Engine(emit, observer);
const pacer = new Pacer(engine, mailbox, () => performance.now());
/** It is kept, because compiled code is dropped once no object of the shapes that it knows is left. */
const spareEngine = new Engine(() => {});
/** The first goal on a topic uses the search that is rehearsed. A request gets one of its own. */
let mayRehearse = false;
const rehearsal = rehearse(engine.replanner);
let hasHadGoal = false;
let warming: Generator<void> | undefined;

function turn(): void {
  isTurnDue = false;
  if (!pacer.turn() || warming?.next().done === false) requestTurn();
  else if (mayRehearse && engine.replanner.costmap.hasMap && !rehearsal.next().done) requestTurn();
}

/** Warming up lasts from the first settings until there is a real goal. */
function notice({ change }: EngineInput): void {
  if (change.kind === "settings") warming ??= warmUp(spareEngine, change.settings);
  if (change.kind === "goals") mayRehearse = change.goals.length === 0 && !hasHadGoal;
  hasHadGoal ||= change.kind === "request" || (change.kind === "goals" && change.goals.length > 0);
  if (hasHadGoal) warming?.return(undefined);
}

/** Between turns the event loop runs, for an observer's timers. An immediate does not wait. */
function requestTurn(): void {
  if (!isTurnDue) setImmediate(turn);
  isTurnDue = true;
}

port.on("message", (input) => {
  arrived.push(input);
  requestTurn();
});
