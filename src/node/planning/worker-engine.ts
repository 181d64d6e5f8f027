import { messageOf } from "../../common/input-error.js";
import type { CreateEngine } from "../host/engine.js";
import type { ObserverModule, PlanObserver } from "../observer.js";
import { PlanningEngine } from "./planning-engine.js";
import type { PlanningInput, PlanningOutput } from "./protocol.js";

/** A worker's engine. An observer that fails is dropped: watching must not stop a robot. */
export const createEngine: CreateEngine<PlanningInput, PlanningOutput, ObserverModule | undefined> = async (
  emit,
  observerModule,
  isInputWaiting,
) => {
  let observer: PlanObserver | undefined;
  const drop = (error: unknown) => {
    observer = undefined;
    emit({ kind: "warning", text: `The view has stopped, and planning goes on: ${messageOf(error)}` });
  };
  if (observerModule) {
    const { moduleUrl, data } = observerModule;
    await import(moduleUrl)
      .then(async ({ createObserver }) => {
        observer = await createObserver(data, isInputWaiting);
      })
      .catch(drop);
  }
  return new PlanningEngine(emit, {
    onPlan(event) {
      try {
        observer?.onPlan(event);
      } catch (error) {
        drop(error);
      }
    },
  });
};
