import { defineConfig } from "vitest/config";
import whole from "./vitest.config.js";

/** What starts ROS, a browser, Python or the command, or reads large data. */
const SLOW = [
  "test/{ros,cli,tutorials,viewer}/**",
  "test/**/{live,docs,shared-data,recorded,command,worker,demo,readme,public-names,testing}.test.ts",
  // These check thousands of cases each.
  "test/world/**",
  "test/replanner/{work,repair,path-end,local-field,way-out}.test.ts",
  "test/kinematic/{driving,repair}.test.ts",
  "test/node/{bad-messages,relocalise,nav2/smac,nav2/upstream}.test.ts",
  "test/{costmap/fuzz,replay/nav2,recordings/damage}.test.ts",
];

export default defineConfig({ test: { ...whole.test, exclude: SLOW, maxWorkers: "100%" } });
