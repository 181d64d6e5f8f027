import { counted, placeText, rounded } from "../../common/words.js";
import type { Point } from "../../geometry/types.js";
import type { Fault, Replan } from "../replan.js";
import { entryInto, regionText } from "./regions.js";
import type { Expectation, Region } from "./schema.js";

/** One check. It sees each answer in its window in turn, and keeps no path. */
export interface Rule {
  readonly name: string;
  /** Ends the window early. */
  readonly untilSeconds?: number;
  /** Whether it says nothing unless there was a path to look at. */
  readonly needsPath: boolean;
  see(replan: Replan): Fault | undefined;
  finish?(last: Replan): Fault | undefined;
}

export function fault(seconds: number, place: Point | undefined, what: string): Fault {
  return { seconds, place: place && { x: place.x, y: place.y }, text: `At ${rounded(seconds)} s, ${what}.` };
}

/** A fault of the answer as a whole, placed at the robot. */
export function faultAtRobot({ seconds, pose }: Replan, what: string): Fault {
  return fault(seconds, pose, pose ? `with the robot at ${placeText(pose)}, ${what}` : what);
}

export const whyNoPath = ({ status, reason }: Replan): string => `(${status}: ${reason.replace(/\.$/, "")})`;

function pathThroughout(excuseFirstWait: boolean): Rule {
  let isExcused = excuseFirstWait;
  return {
    name: "a path throughout",
    needsPath: true,
    see(replan) {
      isExcused &&= replan.status === "waiting";
      if (isExcused || replan.status === "found") return undefined;
      return faultAtRobot(replan, `there is no path ${whyNoPath(replan)}`);
    },
  };
}

function pathBy(seconds: number): Rule {
  return { name: `a path by ${seconds} s`, untilSeconds: seconds, needsPath: true, see: () => undefined };
}

function noPath(): Rule {
  let wasBlocked = false;
  return {
    name: "no path",
    needsPath: false,
    see(replan) {
      wasBlocked ||= replan.status !== "waiting";
      return replan.status === "found"
        ? faultAtRobot(replan, `there is a path of ${rounded(replan.length)} m`)
        : undefined;
    },
    finish: (last) => (wasBlocked ? undefined : faultAtRobot(last, `nothing has been planned ${whyNoPath(last)}`)),
  };
}

function ofEveryPath(name: string, see: Rule["see"]): Rule {
  return { name, needsPath: true, see: (replan) => (replan.status === "found" ? see(replan) : undefined) };
}

/** So that a path at exactly the stated bound passes, whatever the rounding of its float32 resolution. */
const SLACK_METRES = 1e-6;

function minClearance(metres: number): Rule {
  return ofEveryPath(`a clearance of at least ${metres} m`, ({ seconds, clearance }) => {
    if (!clearance || clearance.metres >= metres - SLACK_METRES) return undefined;
    const { place, obstacle } = clearance;
    const gap = `${rounded(clearance.metres, 3)} m from the obstacle at ${placeText(obstacle)}`;
    return fault(seconds, place, `the path passes ${placeText(place)}, ${gap}`);
  });
}

function neverEnter(region: Region): Rule {
  return ofEveryPath(`no path enters ${regionText(region)}`, ({ seconds, path }) => {
    const place = entryInto(region, path);
    return place && fault(seconds, place, `the path is in it at ${placeText(place)}`);
  });
}

function lengthBound(bound: "least" | "most", metres: number): Rule {
  return ofEveryPath(`a length of at ${bound} ${metres} m`, (replan) => {
    const excess = bound === "most" ? replan.length - metres : metres - replan.length;
    return excess > SLACK_METRES ? faultAtRobot(replan, `the path is ${rounded(replan.length, 3)} m long`) : undefined;
  });
}

function unknownBound(metres: number): Rule {
  return ofEveryPath(`at most ${metres} m in unknown space`, (replan) => {
    if (replan.unknownLength <= metres + SLACK_METRES) return undefined;
    return faultAtRobot(replan, `${rounded(replan.unknownLength, 3)} m of the path lie in unknown space`);
  });
}

function switchBound(bound: "least" | "most", limit: number): Rule {
  let switches = 0;
  const soFar = (replan: Replan): Fault => faultAtRobot(replan, `the route has switched ${counted(switches, "time")}`);
  return {
    ...ofEveryPath(`at ${bound} ${counted(limit, "route switch", "route switches")}`, (replan) => {
      if (replan.switched) switches++;
      return bound === "most" && switches > limit ? soFar(replan) : undefined;
    }),
    finish: (last) => (bound === "least" && switches < limit ? soFar(last) : undefined),
  };
}

export function rulesOf(expectation: Expectation): Rule[] {
  const given = <Value>(value: Value | undefined, rule: (value: Value) => Rule): Rule[] =>
    value === undefined ? [] : [rule(value)];
  return [
    ...given(expectation.path_throughout, () => pathThroughout(expectation.from === undefined)),
    ...given(expectation.path_by, pathBy),
    ...given(expectation.no_path, noPath),
    ...given(expectation.min_clearance, minClearance),
    ...(expectation.never_enter ?? []).map(neverEnter),
    ...given(expectation.min_length, (metres) => lengthBound("least", metres)),
    ...given(expectation.max_length, (metres) => lengthBound("most", metres)),
    ...given(expectation.max_unknown_length, unknownBound),
    ...given(expectation.min_switches, (count) => switchBound("least", count)),
    ...given(expectation.max_switches, (count) => switchBound("most", count)),
  ];
}
