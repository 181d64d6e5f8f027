import { placeText } from "../common/words.js";
import type { Replanner } from "../replanner/replanner.js";
import { verifyResult } from "../replanner/verify.js";
import { fault, faultAtRobot } from "./expectations/rules.js";
import type { Fault, Outcome, Replan } from "./replan.js";

/** Holds each replan against a fresh search, and each path against the costmap. */
export class Verifier {
  mismatches = 0;
  collisions = 0;
  #firstMismatch: Fault | undefined;
  #firstCollision: Fault | undefined;

  check(replanner: Replanner, replan: Replan): void {
    if (replan.status === "waiting") return;
    const { mismatch, collision } = verifyResult(replanner, replan);
    if (mismatch !== undefined) {
      this.mismatches++;
      this.#firstMismatch ??= faultAtRobot(replan, mismatch);
    }
    if (collision) {
      this.collisions++;
      this.#firstCollision ??= fault(
        replan.seconds,
        collision,
        `the path touches the blocked cell at ${placeText(collision)}`,
      );
    }
  }

  outcomes(): Outcome[] {
    return [
      { name: "every repair equals a fresh search", failure: this.#firstMismatch },
      { name: "no path touches a blocked cell", failure: this.#firstCollision },
    ];
  }
}
