import { readYaml, type YamlFile } from "../files/yaml.js";
import { typeRosScalar } from "./scalars.js";

/** Reads a parameter file by the rules of ROS 2, which types values in its own way and merges repeated sections key by key. */
export function readParameterFile(path: string): YamlFile {
  return readYaml(path, { typeScalar: typeRosScalar, allowRepeatedKeys: true });
}
