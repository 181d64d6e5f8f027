import { createServer } from "node:net";

/**
 * Claims a name for this process, across the machine. Resolves to the function that gives it up, or to nothing if
 * another process holds it. The claim is an abstract socket, so a holder that is killed leaves nothing behind.
 */
export function tryClaim(name: string): Promise<(() => void) | undefined> {
  return new Promise((resolve, reject) => {
    const server = createServer().unref();
    server.once("error", (error: NodeJS.ErrnoException) =>
      error.code === "EADDRINUSE" ? resolve(undefined) : reject(error),
    );
    server.listen(`\0wayfront-${name}`, () => resolve(() => void server.close()));
  });
}
