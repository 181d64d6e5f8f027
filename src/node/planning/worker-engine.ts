import type { CreateEngine } from "../host/engine.js";
import { loadObserver, type ObserverModule } from "../observer.js";
import { PlanningEngine } from "./planning-engine.js";
import type { PlanningInput, PlanningOutput } from "./protocol.js";

export const createEngine: CreateEngine<PlanningInput, PlanningOutput, ObserverModule | undefined> = async (
  emit,
  observerModule,
  isInputWaiting,
) => {
  const observer = await loadObserver(observerModule, isInputWaiting, (text) => emit({ kind: "warning", text }));
  return new PlanningEngine(emit, observer);
};
