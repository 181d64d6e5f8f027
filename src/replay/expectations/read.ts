import { parseYaml, readYaml, type YamlFile } from "../../files/yaml.js";
import { type Expectations, schemaFor } from "./schema.js";

/** Expectations from a file, or given in code: a typo must not pass silently in either. */
export function readExpectations(source: string | Expectations): Expectations {
  const file: YamlFile =
    typeof source === "string" ? readYaml(source) : parseYaml(JSON.stringify(source), "expectations");
  return file.check(schemaFor(file.value));
}
