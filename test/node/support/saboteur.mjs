// An observer that does to the planning worker what a goal's y asks for, once: the flags outlive the worker.
export const FAULTS = { exit: 2, hang: 3, throw: 4 };

export function createObserver(flags) {
  return {
    onPlan({ goal }) {
      if (!Object.values(FAULTS).includes(goal?.y) || Atomics.exchange(flags, goal.y, 1) === 1) return;
      if (goal.y === FAULTS.exit) process.exit(7);
      if (goal.y === FAULTS.hang) Atomics.wait(flags, 0, 0);
      if (goal.y === FAULTS.throw) throw new Error("broken view");
    },
  };
}
