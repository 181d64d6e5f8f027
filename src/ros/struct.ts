import { asBuffer } from "../common/as-buffer.js";
import { InputError } from "../common/input-error.js";
import type { Stamp } from "../costmap/types.js";
import { GOAL_ID_BYTES } from "./action.js";
import { type Addon, type TypeParts, typeParts } from "./addon.js";
import { installedCodec } from "./interfaces.js";

/** Far more than the fixed part of any message: strings and sequences live outside it. */
const STRUCT_BYTES = 16_384;

/** In C, a result that holds a string or sequence (ours hold a path) starts a pointer's width after the status byte. */
const RESULT_OFFSET_BYTES = 8;

const structs = new Map<string, Struct>();

/**
 * A message as C lays it out, which is all that rcl's services and actions take. ROS's own code converts it from and to
 * CDR. Filling a struct frees what it held before, so there is one for each type; use it before anything else runs.
 * By its source Cyclone DDS does not free a sequence of plain numbers. Only `get_costmap` has a long one.
 */
export class Struct {
  readonly bytes = Buffer.alloc(STRUCT_BYTES);
  readonly #addon: Addon;
  readonly #type: TypeParts;

  private constructor(addon: Addon, type: string) {
    this.#addon = addon;
    this.#type = typeParts(type);
  }

  static of(addon: Addon, type: string): Struct {
    const struct = structs.get(type) ?? new Struct(addon, type);
    structs.set(type, struct);
    return struct;
  }

  fill(cdr: Uint8Array): Buffer {
    this.#addon.deserialize(...this.#type, asBuffer(cdr), this.bytes);
    return this.bytes;
  }

  /** For a GetResult response. Behind the status byte the result's CDR would need other padding throughout. */
  fillResult(status: number, result: Uint8Array): Buffer {
    const [packageName, folder, name] = this.#type;
    const resultName = name.replace("_GetResult_Response", "_Result");
    this.bytes[0] = status;
    this.#addon.deserialize(
      packageName,
      folder,
      resultName,
      asBuffer(result),
      this.bytes.subarray(RESULT_OFFSET_BYTES),
    );
    return this.bytes;
  }

  toCdr(): Buffer {
    return this.#addon.serialize(...this.#type, this.bytes);
  }
}

/** The struct of any action's SendGoal response. */
export const goalResponse = (isAccepted: boolean, { sec, nanosec }: Stamp): Buffer =>
  Buffer.from(Int32Array.of(Number(isAccepted), sec, nanosec).buffer);

/**
 * Throws `InputError` unless C lays out an action's result, acceptance and goal id where the server reads and writes them.
 * ROS's own code fills each struct, and only plain bytes are compared, so that a wrong layout cannot crash the check.
 */
export function checkLayout(addon: Addon, actionType: string): void {
  const filled = (part: string, cdr: Uint8Array): Buffer => {
    const bytes = Buffer.alloc(STRUCT_BYTES);
    addon.deserialize(...typeParts(`${actionType}_${part}`), asBuffer(cdr), bytes);
    return bytes;
  };
  const [status, sec] = [0x5a, 0x12345678];
  const mark = Buffer.from(Int32Array.of(sec).buffer);
  const result = { path: { header: { stamp: { sec } } } };
  const results = installedCodec<object>(`${actionType}_Result`);
  const alone = filled("Result", results.encode(result));
  const response = filled("GetResult_Response", results.within("int8 status", "result").encode({ status, result }));
  const offsetBytes = response.indexOf(mark) - alone.indexOf(mark);
  const uuid = Buffer.alloc(GOAL_ID_BYTES, status);
  const request = filled("GetResult_Request", installedCodec("unique_identifier_msgs/msg/UUID").encode({ uuid }));
  const stamp = { sec, nanosec: status };
  const acceptances = installedCodec("builtin_interfaces/msg/Time").within<object>("bool accepted", "stamp");
  const acceptance = filled("SendGoal_Response", acceptances.encode({ accepted: true, stamp }));
  const areFirst = response[0] === status && request.indexOf(uuid) === 0;
  if (offsetBytes === RESULT_OFFSET_BYTES && areFirst && acceptance.indexOf(goalResponse(true, stamp)) === 0) return;
  throw new InputError(
    `This system lays out ${actionType} in a way that Wayfront does not know (its result is at byte ${offsetBytes}, ` +
      `not ${RESULT_OFFSET_BYTES}). Use a 64-bit ROS 2, or keep Nav2's planner_server and run Wayfront beside it.`,
  );
}
