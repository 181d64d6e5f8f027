import { drawGrid, RecordingBuilder } from "../../src/testing/index.js";

export const hall = drawGrid(["#########", "#S..a..G#", "#...#...#", "#...#...#", "#...b...#", "#########"]);
export const [start, goal] = [hall.at("S"), hall.at("G")];

/** The near door shuts at 2 s and the far one at 4 s. The near one opens again at 6 s. */
export const doorsRun = () =>
  new RecordingBuilder()
    .map(hall)
    .pose(start)
    .goal(goal)
    .at(2)
    .patch(hall.close("a"))
    .at(4)
    .patch(hall.close("b"))
    .at(6)
    .patch(hall.open("a"))
    .at(8)
    .pose(start);

/** Calls `step` ten times a second while a robot drives 1 m east from the start. */
export function drive(
  step: (log: RecordingBuilder, pose: { x: number; y: number }, seconds: number) => unknown,
  log = new RecordingBuilder(),
) {
  for (let tick = 0; tick <= 20; tick++) step(log.at(tick / 10), { x: start.x + tick / 20, y: start.y }, tick / 10);
  return log;
}

/** A drive on odometry, with a laser that sees the near door shut. */
export const laserRun = (laser = "base_link") =>
  drive((log, pose) =>
    log.transform({ parent: "odom", child: "base_link", ...pose }).scan(hall.scanFrom(pose, "a"), laser),
  );

export const stampAt = (seconds: number) => ({ sec: Math.floor(seconds), nanosec: Math.round((seconds % 1) * 1e9) });

export const tfMessage = (frame_id: string, child_frame_id: string, seconds: number, { x, y } = { x: 0, y: 0 }) => ({
  transforms: [
    {
      header: { frame_id, stamp: stampAt(seconds) },
      child_frame_id,
      transform: { translation: { x, y }, rotation: { w: 1 } },
    },
  ],
});
