import { InputError, messageOf } from "../common/input-error.js";

const ADVICE: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file or folder. Check the path.",
  ENOTDIR: "a part of the path is not a folder. Check the path.",
  ELOOP: "its links lead round in a circle. Name the file itself.",
  ENAMETOOLONG: "the name is too long. Shorten it.",
  EISDIR: "it is a folder. Name a file.",
  EACCES: "permission is denied. Check the permissions of the file and its folder.",
  EPERM: "permission is denied. Check the permissions of the file and its folder.",
  EROFS: "the disk is read-only. Choose another folder.",
  ENOSPC: "the disk is full. Free some space, or choose another disk.",
};

/** Runs file operations, and words what the system refuses as bad input. */
export function withFileErrors<T>(verb: "read" | "write", path: string, operation: () => T): T {
  if (path === "") throw new InputError(`Cannot ${verb} a file with an empty name. Is a shell variable unset?`);
  try {
    return operation();
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    throw new InputError(`Cannot ${verb} ${path}: ${ADVICE[code] ?? messageOf(error)}`, { cause: error });
  }
}

/** A size as people say it: "64 MiB". */
export function describeBytes(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log2(Math.max(bytes, 1)) / 10));
  return `${Number((bytes / 1024 ** power).toPrecision(4))} ${["bytes", "KiB", "MiB", "GiB", "TiB"][power]}`;
}
