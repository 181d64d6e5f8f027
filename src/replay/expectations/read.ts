import { checkArgument, isRecord } from "../../common/arguments.js";
import { pathOf } from "../../files/path.js";
import { parseYaml, readYaml, type YamlFile } from "../../files/yaml.js";
import { isPath } from "../options.js";
import { type Expectations, schemaFor } from "./schema.js";

/** Expectations from a file, or given in code: a typo must not pass silently in either. */
export function readExpectations(source: string | URL | Expectations): Expectations {
  const isUsable = isPath(source) || isRecord(source) || Array.isArray(source);
  checkArgument(isUsable, "The expectations", source, "a file's path, or checks such as { path_throughout: true }");
  const file: YamlFile = isPath(source) ? readYaml(pathOf(source)) : parseYaml(JSON.stringify(source), "expectations");
  return file.check(schemaFor(file.value));
}
