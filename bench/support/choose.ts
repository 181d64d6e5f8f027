import { existsSync } from "node:fs";
import { join, parse } from "node:path";
import { loadMap, type OccupancyGrid } from "wayfront";
import { generatedJourney, generatedMap } from "./generate.js";
import { DATA_FOLDER, type Journey, recordedJourneys } from "./journey.js";

const OTHER_MAPS = ["aws_hospital/hospital.yaml", "stata_basement/stata_basement.yaml"];

const journeysOn = (name: string, map: OccupancyGrid): Journey[] => [
  generatedJourney(name, map, "near"),
  generatedJourney(name, map, "anywhere"),
];

const journeysOnFile = async (path: string): Promise<Journey[]> =>
  journeysOn(parse(path).name, await loadMap(path, { onWarning() {} }));

/** Two on the map that is given, or else on each of four real maps, or else on a generated one. */
export async function chooseJourneys(mapFile?: string): Promise<Journey[]> {
  if (mapFile) return journeysOnFile(mapFile);
  if (!existsSync(DATA_FOLDER)) {
    console.error("The journeys are on a generated map. For a real one, add --map FILE.");
    return journeysOn("generated", generatedMap(2000));
  }
  const others = await Promise.all(OTHER_MAPS.map((file) => journeysOnFile(join(DATA_FOLDER, "maps", file))));
  return [...(await recordedJourneys()), ...others.flat()];
}
