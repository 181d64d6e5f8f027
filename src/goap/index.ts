/**
 * Action planning. Import from `wayfront/goap`.
 * @module goap
 */
export { InputError } from "../common/input-error.js";
export {
  type Action,
  type GoapOptions,
  type GoapProblem,
  type GoapResult,
  planActions,
  type Transition,
} from "./plan.js";
export { parseRule, type Rule, type RuleOperator } from "./rule.js";
export { type Rules, State } from "./state.js";
