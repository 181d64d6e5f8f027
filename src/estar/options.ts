/** All are off by default. */
export interface EStarOptions {
  /** A vertex ignores the neighbours whose value was computed from its own. */
  readonly checkUpwind?: boolean;
  /** A vertex ignores inconsistent neighbours. An experiment: repairs can be wrong. */
  readonly checkLocalConsistency?: boolean;
  /** A vertex ignores neighbours at or above the queue's lowest key. An experiment: the wave can die early. */
  readonly checkQueueKey?: boolean;
  /** An edit starts the propagation afresh, in place of a repair. */
  readonly autoReset?: boolean;
  /** One `computeOne` does all the work there is. */
  readonly autoFlush?: boolean;
}
