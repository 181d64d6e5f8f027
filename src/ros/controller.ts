import type { Controller, FollowOutcome } from "../node/bus.js";
import { report } from "../node/bus.js";
import type { ActionNode } from "./action.js";
import { ActionClient, type ClientGoal } from "./action-client.js";
import { installedCodec } from "./interfaces.js";

const FOLLOW_PATH = "nav2_msgs/action/FollowPath";

type FollowResult = Omit<FollowOutcome, "status">;

export function connectController(node: ActionNode, actionName: string): Controller {
  const client = new ActionClient<FollowResult>(node, { name: actionName, type: FOLLOW_PATH });
  const goals = installedCodec(`${FOLLOW_PATH}_Goal`);
  // A controller that rejects the newest goal, or has yet to take it up, still drives along an older one.
  const running = new Set<ClientGoal<FollowResult>>();
  return {
    isReady: () => client.isAvailable(),
    follow(path, plugins, onEnd) {
      const goal = client.send(goals.encodeAfter(path, plugins));
      running.add(goal);
      goal.outcome
        .then((outcome) => {
          running.delete(goal);
          onEnd({ ...("result" in outcome ? outcome.result : {}), status: outcome.status });
        })
        .catch((error) => report(node, error));
    },
    cancel() {
      for (const goal of running) goal.cancel();
    },
  };
}
