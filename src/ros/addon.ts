// The part of rclnodejs's native addon that Wayfront calls. The addon is private to rclnodejs, hence the exact pin.
// The JavaScript layer above it is passed over: it converts every nested message (a quarter of a second for one path),
// knows only the packages that were there when it was installed, and deletes the addon when that fails to load.

/** Owns an rcl object. Releasing it, or collecting it, frees that object and those made from it. */
export interface Handle {
  release(): void;
  /** For an action, which of its parts have something to take. */
  readonly properties: Readonly<Record<string, boolean>>;
}

/** A named profile, or the numbers of rmw's enumerations. */
export type Qos =
  | "qos_profile_default"
  | "qos_profile_services_default"
  | "qos_profile_action_status_default"
  | {
      history: number;
      depth: number;
      reliability: number;
      durability: number;
      liveliness: number;
      avoidRosNameSpaceConventions: boolean;
    };

/** Package, folder (`msg`, `srv` or `action`) and name. */
export type TypeParts = [string, string, string];

/** For an action's goal, result and cancel services, then its feedback and status topics. */
export type ActionQos = [Qos, Qos, Qos, Qos, Qos];

/** Waits on a thread of its own for the handles listed on this object, then calls its `execute`. */
export interface ShadowNode {
  start(context: Handle, timeoutMs: number): void;
  stop(): void;
  syncHandles(): void;
}

/** `Buffer` arguments named `struct` hold a message as C lays it out. */
export interface Addon {
  ShadowNode: new () => ShadowNode;
  createContext(): Handle;
  init(context: Handle, argv: readonly string[]): void;
  shutdown(context: Handle): void;
  createGuardCondition(context: Handle): Handle;
  triggerGuardCondition(guard: Handle): void;
  createClock(type: number): Handle;

  createNode(name: string, namespace: string, context: Handle, args: string[], useGlobalArguments: boolean): Handle;
  getFullyQualifiedName(node: Handle): string;
  resolveName(node: Handle, name: string, onlyExpand: boolean, isService: boolean): string;
  getNodeLoggerName(node: Handle): string;
  initRosoutPublisherForNode(node: Handle): void;
  finiRosoutPublisherForNode(node: Handle): void;
  log(logger: string, severity: number, text: string, caller: string, line: number, file: string): void;

  serialize(...args: [...TypeParts, struct: Buffer]): Buffer;
  deserialize(...args: [...TypeParts, cdr: Buffer, struct: Buffer]): void;

  createPublisher(node: Handle, ...args: [...TypeParts, topic: string, qos: Qos]): Handle;
  publishRawMessage(publisher: Handle, cdr: Buffer): void;
  waitForAllAcked(publisher: Handle, timeoutNs: bigint): boolean;
  getSubscriptionCount(publisher: Handle): number;
  createSubscription(node: Handle, ...args: [...TypeParts, topic: string, options: { qos: Qos }]): Handle;
  rclTakeRaw(subscription: Handle): Buffer | undefined;
  getPublishersInfoByTopic(
    node: Handle,
    topic: string,
    isMangled: boolean,
  ): { topic_type: string; qos_profile: { reliability: number; durability: number } }[];

  createService(node: Handle, service: string, typeName: string, packageName: string, qos: Qos): Handle;
  rclTakeRequest(service: Handle, node: Handle, struct: Buffer): Handle | undefined;
  sendResponse(service: Handle, struct: Buffer, header: Handle): void;

  actionCreateServer(
    node: Handle,
    clock: Handle,
    ...args: [action: string, typeName: string, packageName: string, ...ActionQos, resultTimeoutSeconds: number]
  ): Handle;
  actionTakeGoalRequest(server: Handle, struct: Buffer): Handle | undefined;
  actionTakeResultRequest(server: Handle, struct: Buffer): Handle | undefined;
  actionTakeCancelRequest(server: Handle, struct: Buffer): Handle | undefined;
  actionSendGoalResponse(server: Handle, header: Handle, struct: Buffer): void;
  actionSendResultResponse(server: Handle, header: Handle, struct: Buffer): void;
  actionSendCancelResponse(server: Handle, header: Handle, struct: Buffer): void;

  // The numbers returned pair a request with its response.
  actionCreateClient(node: Handle, action: string, typeName: string, packageName: string, ...qos: ActionQos): Handle;
  actionServerIsAvailable(node: Handle, client: Handle): boolean;
  actionSendGoalRequest(client: Handle, struct: Buffer): number;
  actionSendResultRequest(client: Handle, struct: Buffer): number;
  actionSendCancelRequest(client: Handle, struct: Buffer): number;
  actionTakeGoalResponse(client: Handle, struct: Buffer): number | undefined;
  actionTakeResultResponse(client: Handle, struct: Buffer): number | undefined;
  actionTakeCancelResponse(client: Handle, struct: Buffer): number | undefined;
  actionTakeFeedback(client: Handle, struct: Buffer): boolean | undefined;
  actionTakeStatus(client: Handle, struct: Buffer): boolean | undefined;
}

export const typeParts = (type: string): TypeParts => type.split("/") as TypeParts;
