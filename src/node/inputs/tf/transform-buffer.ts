import { InputError } from "../../../common/input-error.js";
import { quote } from "../../../common/words.js";
import { compose, IDENTITY, invert, normalised, squaredNorm } from "../../../geometry/rigid.js";
import type { Transform } from "../../../geometry/types.js";
import { isCoordinate } from "../../../geometry/types.js";
import { frameName, secondsOf } from "../../../messages/convert.js";
import type { TransformStamped } from "../../../messages/types.js";
import { HISTORY_SECONDS, History } from "./history.js";

const MAX_FRAMES = 10_000;
const MAX_NORM_ERROR = 0.01;
/** Once a link has had nothing newer for this long, an older stamp means that its publisher's clock has gone back. */
const RESTART_SECONDS = 1;
/** AMCL stamps its link a second ahead. A link further ahead than this has no time in common with the slowest. */
const MAX_LEAD_SECONDS = 2;

interface Link {
  readonly child: string;
  readonly parent: string;
  readonly history: History;
  readonly isStatic: boolean;
  /** The node's time when the newest sample came. Age is counted from it, since stamps may follow another clock. */
  heardSeconds: number;
}

export interface Found {
  /** Carries the source frame's coordinates into the target's. */
  readonly transform: Transform;
  /** The latest time that every moving link has reached. */
  readonly latestSeconds?: number;
  /** The moving link on the chain that has been silent longest. Absent if all are static. */
  readonly quietest?: Readonly<Pick<Link, "child" | "parent" | "heardSeconds">>;
}

export type Lookup = Found | { readonly problem: string };

/** The tree of frames and its recent past, by tf2's rules. */
export class TransformBuffer {
  readonly #links = new Map<string, Link>();

  /** Throws `InputError`, with nothing changed, for a transform that cannot be right. */
  add(message: TransformStamped, { isStatic, nowSeconds }: { isStatic: boolean; nowSeconds: number }): void {
    const parent = frameName(message.header.frame_id);
    const child = frameName(message.child_frame_id);
    const transform = checked(message.transform, parent, child);
    const stampSeconds = secondsOf(message.header.stamp);
    const link = this.#links.get(child);
    if (link?.parent !== parent) this.#makeRoom(parent, child, nowSeconds);
    else if (!isStatic && !link.isStatic) {
      const lateSeconds = link.history.newestSeconds - stampSeconds;
      if (lateSeconds <= 0) link.heardSeconds = nowSeconds;
      if (nowSeconds - link.heardSeconds < RESTART_SECONDS) {
        if (lateSeconds > HISTORY_SECONDS) {
          const cause = `is stamped ${lateSeconds.toFixed(1)} s before its newest`;
          throw refusal(parent, child, `${cause}. Check that all its publishers agree on use_sim_time`);
        }
        link.history.insert(stampSeconds, transform);
        return;
      }
    }
    const history = new History(stampSeconds, transform);
    this.#links.set(child, { child, parent, history, isStatic, heardSeconds: nowSeconds });
  }

  /** For when time has jumped back. Static transforms stay. */
  clearMoving(): void {
    for (const [child, link] of this.#links) if (!link.isStatic) this.#links.delete(child);
  }

  /**
   * With no time, or 0, this is the latest time that every link has reached. Otherwise no link is extrapolated, but
   * its nearest sample serves for up to `toleranceSeconds` beyond its history, and then an unstamped link serves too.
   */
  lookup(target: string, source: string, atSeconds = 0, toleranceSeconds = 0): Lookup {
    const up = this.#chainFrom(frameName(source));
    const down = this.#chainFrom(frameName(target));
    const sourceRoot = up.at(-1)?.parent ?? frameName(source);
    if (sourceRoot !== (down.at(-1)?.parent ?? frameName(target))) {
      const reach = up.length > 0 ? ` (it leads only to ${quote(sourceRoot)})` : "";
      return { problem: `TF does not link ${quote(source)} to ${quote(target)}${reach}` };
    }
    while (up.length > 0 && up.at(-1) === down.at(-1)) {
      up.pop();
      down.pop();
    }
    let latestSeconds = Infinity;
    let quietest: Link | undefined;
    for (const link of [...up, ...down]) {
      if (link.isStatic) continue;
      const { history } = link;
      const isAnyTime = atSeconds === 0 || (history.newestSeconds === 0 && toleranceSeconds > 0);
      if (!isAnyTime && history.gapSeconds(atSeconds) > toleranceSeconds) {
        const times = `at ${atSeconds.toFixed(2)} s (its newest is at ${history.newestSeconds.toFixed(2)} s)`;
        return { problem: `TF has no transform from ${quote(link.parent)} to ${quote(link.child)} ${times}` };
      }
      latestSeconds = Math.min(latestSeconds, history.newestSeconds);
      if (!quietest || link.heardSeconds < quietest.heardSeconds) quietest = link;
    }
    // A link that is unstamped, slow or on another clock must not hold the others in the past.
    const timeOf = ({ newestSeconds }: History) =>
      atSeconds ||
      (latestSeconds === 0 || newestSeconds - latestSeconds > MAX_LEAD_SECONDS ? newestSeconds : latestSeconds);
    const climb = (chain: Link[]) =>
      chain.reduce((below, { history }) => compose(history.at(timeOf(history)), below), IDENTITY);
    return { transform: compose(invert(climb(down)), climb(up)), quietest, latestSeconds };
  }

  /** A frame's parent, and so on up to the root. */
  ancestorsOf(frame: string): string[] {
    return this.#chainFrom(frameName(frame)).map(({ parent }) => parent);
  }

  #chainFrom(frame: string): Link[] {
    const chain: Link[] = [];
    for (let link = this.#links.get(frame); link; link = this.#links.get(link.parent)) chain.push(link);
    return chain;
  }

  /** A new link may neither close a loop nor pass the limit. Links long silent give way to it. */
  #makeRoom(parent: string, child: string, nowSeconds: number): void {
    const dropSilent = (links: Iterable<Link>): boolean => {
      const silent = [...links].filter((link) => !link.isStatic && nowSeconds - link.heardSeconds > HISTORY_SECONDS);
      for (const link of silent) this.#links.delete(link.child);
      return silent.length > 0;
    };
    const above = this.#chainFrom(parent);
    const loop = above.slice(0, above.findIndex((link) => link.parent === child) + 1);
    if (loop.length > 0 && !dropSilent(loop)) {
      throw refusal(parent, child, "would close a loop. Publish each link in one direction only");
    }
    if (this.#links.size >= MAX_FRAMES && !this.#links.has(child) && !dropSilent(this.#links.values())) {
      throw refusal(parent, child, `is past the limit of ${MAX_FRAMES} frames. Publish fewer`);
    }
  }
}

function refusal(parent: string, child: string, cause: string): InputError {
  return new InputError(`The transform from ${quote(parent)} to ${quote(child)} ${cause}.`);
}

function checked({ translation, rotation }: Transform, parent: string, child: string): Transform {
  if (parent === "" || child === "" || parent === child)
    throw refusal(parent, child, "needs two different frame names");
  if (!(isCoordinate(translation.x) && isCoordinate(translation.y) && isCoordinate(translation.z))) {
    throw refusal(parent, child, "has a translation that is not finite. Give it in metres");
  }
  if (!(Math.abs(squaredNorm(rotation) - 1) < MAX_NORM_ERROR)) {
    throw refusal(parent, child, "has a rotation that is not a unit quaternion. For no rotation, set w to 1");
  }
  return { translation, rotation: normalised(rotation) };
}
