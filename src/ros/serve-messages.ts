import { installedCodec } from "./interfaces.js";
import type { RosNode } from "./ros-node.js";

/** Serves with objects in the installed distro's layout. An answer that throws becomes a response of defaults. */
export function serveMessages<Request>(
  node: RosNode,
  name: string,
  type: string,
  answer: (request: Request) => object | Promise<object>,
): () => void {
  const requests = installedCodec<Request>(`${type}_Request`);
  const responses = installedCodec<object>(`${type}_Response`);
  return node.serve({ name, type }, async (cdr, respond) => {
    try {
      respond(responses.encode(await answer(requests.decode(cdr))));
    } catch (error) {
      node.report(error);
      respond(responses.encode({}));
    }
  });
}
