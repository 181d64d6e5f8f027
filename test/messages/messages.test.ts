import { parse } from "@foxglove/rosmsg";
import { MessageReader, MessageWriter } from "@foxglove/rosmsg2-serialization";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { InputError } from "../../src/common/input-error.js";
import { yawOf } from "../../src/geometry/rigid.js";
import { decode, encode } from "../../src/messages/codec.js";
import { headerOf, nanosecondsOf, poseMessageOf, stampOf } from "../../src/messages/convert.js";
import { definitionText } from "../../src/messages/definitions.js";
import { readPath, readPose, readTransforms } from "../../src/messages/read.js";
import * as types from "../../src/messages/types.js";
import { writeCloud, writeGrid, writePath, writePoseArray } from "../../src/messages/write.js";

const { CLOUD, GRID, GRID_UPDATE, ODOMETRY, PATH, POSE, POSE_ARRAY, POSE_WITH_COVARIANCE, SCAN, TF } = types;
const number = fc.double({ min: -3, max: 3, noNaN: true });
const poses = fc.array(fc.record({ x: number, y: number, yaw: number }), { maxLength: 12 });
const headers = fc.string({ maxLength: 18 }).map((frame) => headerOf(frame, 1_700_000_000_123_456_789n));
const header = headerOf("map", 5_000_000_007n);
const pose = poseMessageOf({ x: 1, y: -2, yaw: 0.5 });
const transform = { translation: pose.position, rotation: pose.orientation };

describe("the direct writers", () => {
  it("give the general writer's bytes for paths and pose arrays, whatever the frame's length", () => {
    fc.assert(
      fc.property(headers, poses, (header, list) => {
        const plain = list.map(poseMessageOf);
        expect(writePath(header, list)).toEqual(
          encode(PATH, { header, poses: plain.map((pose) => ({ header, pose })) }),
        );
        expect(writePoseArray(header, list)).toEqual(encode(POSE_ARRAY, { header, poses: plain }));
      }),
      { numRuns: 150 },
    );
  });

  it("keep a frame name that is not ASCII", () => {
    const accented = headerOf("étage_二", 1n);
    const { poses } = decode(PATH, writePath(accented, Array(3).fill({ x: 1, y: -2, yaw: 0.5 })));
    expect(poses).toEqual(Array(3).fill({ header: accented, pose }));
  });

  it("write a grid that has no orientation as upright", () => {
    const info = { resolution: 0.5, width: 3, height: 1, origin: { position: { x: 1, y: 2 } } };
    const grid = decode(GRID, writeGrid(header, { info, data: [0, -1, 100] }));
    expect([...grid.data]).toEqual([0, -1, 100]);
    expect(grid.info.origin).toEqual(poseMessageOf({ x: 1, y: 2 }));
  });

  it("write a cloud", () => {
    const cloud = decode(CLOUD, writeCloud(header, ["x", "cost"], Float32Array.of(1, 2, 3, 4)));
    expect(cloud).toMatchObject({ width: 2, point_step: 8, row_step: 16, fields: [{ offset: 0 }, { offset: 4 }] });
    expect([...new Float32Array(cloud.data.slice().buffer)]).toEqual([1, 2, 3, 4]);
  });
});

describe("the readers", () => {
  const transforms = [{ header, child_frame_id: "odom", transform }];

  it("agree with the general writer", () => {
    expect(readTransforms(encode(TF, { transforms }))).toEqual(transforms);
    expect(readPose(POSE, encode(POSE, { header, pose }))).toEqual({ header, pose });
    for (const type of [POSE_WITH_COVARIANCE, ODOMETRY]) {
      expect(readPose(type, encode(type, { header, child_frame_id: "base", pose: { pose } }))).toEqual({
        header,
        pose,
      });
    }
    const path = readPath(encode(PATH, { header, poses: [{ pose }, { header, pose }] }));
    expect(path.poses).toEqual(Array(2).fill({ x: 1, y: -2, yaw: expect.closeTo(0.5, 12) }));
  });

  it("do not copy a grid", () => {
    const cdr = encode(GRID, { data: [1, 2, 3] });
    expect(decode(GRID, cdr).data.buffer).toBe(cdr.buffer);
  });

  const samples = [
    [encode(GRID, { header, data: [1, 2, 3] }), (cdr) => decode(GRID, cdr)],
    [encode(GRID_UPDATE, { header, data: [1, 2] }), (cdr) => decode(GRID_UPDATE, cdr)],
    [encode(SCAN, { header, ranges: [1, 2], intensities: [3] }), (cdr) => decode(SCAN, cdr)],
    [encode(TF, { transforms }), readTransforms],
    [encode(POSE, { header, pose }), (cdr) => readPose(POSE, cdr)],
    [encode(PATH, { header, poses: [{ header, pose }] }), readPath],
  ];

  it("refuse a message cut at any byte, though the rest lies behind it in memory", () => {
    for (const [cdr, read] of samples) {
      for (let length = 0; length < cdr.length; length++)
        expect(() => read(cdr.subarray(0, length))).toThrow(InputError);
    }
  });

  it("throw nothing but InputError for damaged bytes", () => {
    const damage = fc.array(fc.tuple(fc.nat(), fc.constantFrom(0, 1, 127, 255)), { minLength: 1, maxLength: 4 });
    fc.assert(
      fc.property(fc.constantFrom(...samples), damage, ([cdr, read], edits) => {
        const bytes = cdr.slice();
        for (const [at, value] of edits) bytes[at % bytes.length] = value;
        try {
          read(bytes);
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
        }
      }),
      { numRuns: 1000 },
    );
  });
});

it("gives schema text with which another codec reads and writes the same bytes", () => {
  for (const type of Object.values(types).filter((name) => name.includes("/msg/"))) {
    const text = definitionText(type);
    expect(text).not.toMatch(/^time /m);
    const cdr = encode(type, { header });
    expect(cdr).toEqual(new MessageWriter(parse(text, { ros2: true })).writeMessage({ header }));
    expect(new MessageReader(parse(text, { ros2: true })).readMessage(cdr)).toEqual(decode(type, cdr));
  }
});

it("converts stamps exactly, and reads the heading of a quaternion of any length", () => {
  expect(nanosecondsOf(stampOf(1_700_000_000_999_999_999n))).toBe(1_700_000_000_999_999_999n);
  expect(yawOf({ x: 0, y: 0, z: 3, w: 3 })).toBeCloseTo(Math.PI / 2, 12);
  expect(yawOf({ x: 0, y: 0, z: 0, w: 0 })).toBe(0);
});
