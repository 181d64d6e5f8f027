// Tells the host which cells have changed, in batches.
import { CHANGED_ADDRESS, MAX_CHANGED } from "../layout";
import { noteChanges } from "./host";
import { state } from "./state";

export function report(cell: i32): void {
  store<i32>(4 * state.changedCount, cell, CHANGED_ADDRESS);
  if (++state.changedCount === MAX_CHANGED) flushReports();
}

export function flushReports(): void {
  const count = state.changedCount;
  state.changedCount = 0;
  if (count > 0) noteChanges(count);
}
