import { expect, it } from "vitest";
import { Pacer } from "../../../src/node/host/pacer.js";

/** On a made-up clock: a search of `searchMs` that every input restarts, and inputs that come at the given times. */
function simulate({ searchMs, inputs, untilMs, idleMs = 0 }) {
  const log = { accepted: [], answers: [], idleDoneMs: undefined, longestQueue: 0 };
  let [nowMs, takenCount, leftMs, idleLeftMs] = [0, 0, 0, idleMs];
  const arrived = () => inputs.filter(({ atMs }) => atMs <= nowMs);
  const mailbox = {
    take() {
      const taken = arrived().slice(takenCount);
      takenCount += taken.length;
      return taken;
    },
    hasMail: () => inputs[takenCount]?.atMs <= nowMs,
    urgentCount: () => arrived().filter(({ isUrgent }) => isUrgent).length,
    markAttended() {},
  };
  const engine = {
    merge(queue) {
      log.longestQueue = Math.max(log.longestQueue, queue.length);
      return queue.slice(-1);
    },
    accept([input]) {
      log.accepted.push({ ...input, waitedMs: nowMs - input.atMs });
      leftMs = searchMs;
    },
    work(shouldYield) {
      for (; leftMs > 0 && !shouldYield(); nowMs++) if (--leftMs === 0) log.answers.push(nowMs + 1);
      return leftMs === 0;
    },
    idle(shouldYield) {
      for (; idleLeftMs > 0 && !shouldYield(); nowMs++) if (--idleLeftMs === 0) log.idleDoneMs = nowMs;
      return idleLeftMs === 0;
    },
  };
  const pacer = new Pacer(engine, mailbox, () => nowMs);
  while (nowMs < untilMs) if (pacer.turn() && !mailbox.hasMail()) nowMs++;
  return log;
}
const stream = (periodMs, count, more = {}) =>
  Array.from({ length: count }, (_, i) => ({ atMs: i * periodMs, ...more }));

it("drops a long search for newer input at once", () => {
  const { accepted, answers } = simulate({ searchMs: 1000, inputs: stream(300, 2), untilMs: 2000 });
  expect(accepted.map(({ waitedMs }) => waitedMs)).toEqual([0, 0]);
  expect(answers).toEqual([1300]);
});

it.each([false, true])(
  "still answers, with no backlog, when every input restarts the search (urgent: %s)",
  (isUrgent) => {
    const { answers, longestQueue } = simulate({ searchMs: 100, inputs: stream(10, 300, { isUrgent }), untilMs: 3000 });
    const gapsMs = answers.map((atMs, index) => atMs - (answers[index - 1] ?? 0));
    expect(answers.length).toBeGreaterThanOrEqual(20);
    expect(Math.max(...gapsMs)).toBeLessThanOrEqual(400);
    expect(longestQueue).toBeLessThanOrEqual(4);
  },
);

it("takes an urgent input even while it is being patient with the others", () => {
  const inputs = stream(10, 200).map((input) => ({ ...input, isUrgent: input.atMs === 1500 }));
  const { accepted } = simulate({ searchMs: 5000, inputs, untilMs: 2000 });
  expect(accepted.find(({ isUrgent }) => isUrgent).waitedMs).toBe(0);
});

it("gives idle work its turn under input that never lets up", () => {
  const { idleDoneMs } = simulate({ searchMs: 2, inputs: stream(1, 2000), untilMs: 2000, idleMs: 100 });
  expect(idleDoneMs).toBeLessThan(1500);
});
