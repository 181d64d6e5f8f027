import { randomUUID } from "node:crypto";
import {
  accessSync,
  closeSync,
  constants,
  fsyncSync,
  openSync,
  realpathSync,
  renameSync,
  type Stats,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { checkArgument } from "../common/arguments.js";
import { InputError } from "../common/input-error.js";
import { withFileErrors } from "./file-errors.js";
import { removeTemporary, trackTemporary } from "./temporary.js";

export interface OutputOptions {
  /** Files that the output must not replace, under any name or link. */
  readonly inputs?: readonly string[];
}

const statIfPresent = (path: string): Stats | undefined => statSync(path, { throwIfNoEntry: false });

/** Throws if `path` cannot or must not be written. Call it before long work, so that a typo costs no time. */
export function checkOutput(path: string, options: OutputOptions = {}): void {
  const inputs = options?.inputs ?? [];
  checkArgument(Array.isArray(inputs), "inputs", inputs, 'a list of paths, such as ["in.mcap"]');
  withFileErrors("write", path, () => {
    const existing = statIfPresent(path);
    if (existing?.isDirectory() || path.endsWith("/")) {
      throw new InputError(`Cannot write "${path}": it names a folder. Name a file.`);
    }
    if (existing) accessSync(path, constants.W_OK);
    // A file is replaced by a draft beside it. The slash makes sure that its folder is one.
    if (!existing || existing.isFile()) accessSync(`${dirname(existing ? realpathSync(path) : path)}/`, constants.W_OK);
    const isSame = (other?: Stats): boolean => other?.ino === existing?.ino && other?.dev === existing?.dev;
    const input = existing && inputs.find((name) => isSame(statIfPresent(name)));
    if (input) throw new InputError(`Writing ${path} would replace the input ${input}. Choose another name.`);
  });
}

/** A file that appears whole at `commit`, or not at all. Until then a file of that name is left as it was. */
export class AtomicFile {
  readonly #path: string;
  readonly #target: string;
  /** Absent for a pipe or a device, which cannot be replaced and is written directly. */
  readonly #draft: string | undefined;
  #descriptor: number | undefined;

  constructor(path: string, options: OutputOptions = {}) {
    checkOutput(path, options);
    const existing = statIfPresent(path);
    this.#path = path;
    this.#target = existing?.isFile() ? realpathSync(path) : path;
    if (!existing || existing.isFile()) this.#draft = join(dirname(this.#target), `.wayfront-${randomUUID()}.part`);
    this.#descriptor = withFileErrors("write", path, () => openSync(this.#draft ?? path, "w", existing?.mode));
    if (this.#draft) trackTemporary(this.#draft);
  }

  write(content: Uint8Array | string): void {
    this.#attempt((descriptor) => writeFileSync(descriptor, content));
  }

  commit(): void {
    this.#attempt((descriptor) => {
      if (!this.#draft) return;
      fsyncSync(descriptor);
      renameSync(this.#draft, this.#target);
    });
    this.discard();
  }

  /** Does nothing after `commit`, so it suits a `finally`. */
  discard(): void {
    if (this.#descriptor === undefined) return;
    closeSync(this.#descriptor);
    this.#descriptor = undefined;
    if (this.#draft) removeTemporary(this.#draft);
  }

  #attempt(operation: (descriptor: number) => void): void {
    const descriptor = this.#descriptor;
    if (descriptor === undefined) throw new Error(`${this.#path} is already closed.`);
    try {
      withFileErrors("write", this.#path, () => operation(descriptor));
    } catch (error) {
      this.discard();
      throw error;
    }
  }
}

export function writeAtomically(path: string, content: Uint8Array | string, options: OutputOptions = {}): void {
  const file = new AtomicFile(path, options);
  file.write(content);
  file.commit();
}
