// The live node under a depth camera's clouds: whether it keeps up, and how soon a new obstacle is in the path.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { saveMap } from "../../dist/index.js";
import { readyInstallation } from "../../scripts/ros/installations.js";
import { World } from "../../test/ros/support/world.js";
import { median, printTable, printTargets } from "../support/figures.js";

const [WIDTH, HEIGHT] = [200, 120];

const installation = await readyInstallation();
const profiles = { FASTRTPS_DEFAULT_PROFILES_FILE: join(import.meta.dirname, "../live/large-messages.xml") };
const world = await World.open({ ...installation.environment(), ...profiles });
const folder = mkdtempSync(join(tmpdir(), "wayfront-bench-"));
try {
  const map = join(folder, "room.yaml");
  const info = { resolution: 0.05, width: WIDTH, height: HEIGHT, origin: { position: { x: 0, y: 0 } } };
  await saveMap(map, { info, data: new Int8Array(WIDTH * HEIGHT) });
  const node = world.node(["--map", map, "-p", "observation_sources=camera", "-p", "camera.data_type=PointCloud2"]);
  const camera = world.python(join(import.meta.dirname, "../live/depth_camera.py"));
  if ((await camera.exited).code !== 0) throw new Error(`${camera.stderr}\n${node.stderr}`);
  const { sent, heard, seconds, ...result } = JSON.parse(camera.stdout);
  // A crate that never reached the path has no delay.
  const delaysMs: number[] = result.delaysMs.map((ms: number | null) => ms ?? Infinity);
  const [early, late] = [delaysMs.slice(0, delaysMs.length / 2), delaysMs.slice(delaysMs.length / 2)].map(median);
  printTable(
    ["640 × 480 clouds", "Sent a second", "Heard", "Crate to path, ms: first half", "second half", "worst"],
    [[`ROS 2 ${installation.distro}`, sent / seconds, `${heard} of ${sent}`, early, late, Math.max(...delaysMs)]],
  );
  printTargets([["Camera: crate to path after 5 s or more of clouds, in frames", (30 * late) / 1000, "at most", 3]]);
} finally {
  await world.close();
  rmSync(folder, { recursive: true, force: true });
}
