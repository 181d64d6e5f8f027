import { readMission } from "../mission/read-mission.js";
import { startLiveNode } from "../node/live.js";
import type { WayfrontNode } from "../node/wayfront-node.js";
import { gatherParameters } from "../parameters/gather.js";
import { type Parameters, parameterSchema } from "../parameters/schema.js";
import type { NodeSetup } from "../ros/node-setup.js";
import { type ParameterEntry, serveParameters } from "../ros/parameter-services.js";
import type { RosNode } from "../ros/ros-node.js";

function describeParameters(parameters: Readonly<Parameters>): ParameterEntry[] {
  return Object.entries(parameterSchema.shape).map(([name, schema]) => {
    const value = parameters[name as keyof typeof parameterSchema.shape];
    const inner = schema.unwrap();
    const isInteger = "format" in inner && inner.format === "safeint";
    return {
      name,
      value: isInteger ? BigInt(value as number) : value,
      description: schema.description,
      readOnly: name === "mission_file",
    };
  });
}

/** `wayfront node`, without `--nav2`. Throws `InputError` for a bad parameter or parameter file. */
export function startPlainNode(node: RosNode, { rosArguments, readFile, observer }: NodeSetup): WayfrontNode {
  const { fullName } = node;
  const onWarning = (text: string): void => node.log("warn", text);
  const parameters = gatherParameters(rosArguments.sources, { fullName, readFile, onWarning });
  node.setSimulatedTime(parameters.use_sim_time ?? false);
  const mission = parameters.mission_file ? readMission(parameters.mission_file) : undefined;
  const wayfront = startLiveNode(node, { parameters, mission, fullName, observer });
  serveParameters(node, {
    list: () => describeParameters(wayfront.parameters),
    set(changes) {
      wayfront.setParameters(changes);
      node.setSimulatedTime(wayfront.parameters.use_sim_time);
    },
  });
  return wayfront;
}
