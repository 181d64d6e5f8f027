import { extname } from "node:path";
import { InputError } from "../common/input-error.js";
import { checkOutput, type OutputOptions } from "../files/output.js";

/** `checkOutput` for `--image`, which writes PNG and must not do so under another format's name. */
export function checkImageOutput(path: string, options: OutputOptions): void {
  checkOutput(path, options);
  if (/^\.(jpe?g|svg|pdf|gif|bmp|tiff?|webp|p[bgp]m|html?)$/i.test(extname(path))) {
    throw new InputError(`--image writes a PNG, which ${path} would not be taken for. End the name with .png.`);
  }
}
