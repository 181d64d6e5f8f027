"""An rclpy node that does as it is told: one JSON command a line in, replies and events out. See peer.ts."""

import array
import importlib
import json
import math
import os
import queue
import sys
import threading
import traceback

import rclpy
from rcl_interfaces.msg import Parameter
from rclpy.action import ActionClient, ActionServer, CancelResponse, GoalResponse
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.executors import ExternalShutdownException, SingleThreadedExecutor
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rclpy.task import Future
from rosidl_parser.definition import AbstractNestedType, BasicType, NamespacedType

# The middleware writes its warnings to standard output too.
replies = os.fdopen(os.dup(1), "w")
os.dup2(2, 1)


def send(**line):
    print(json.dumps(line), file=replies, flush=True)


def load(type_name):
    package, folder, name = type_name.split("/")
    return getattr(importlib.import_module(f"{package}.{folder}"), name)


def to_value(kind, value):
    if isinstance(kind, AbstractNestedType):
        if getattr(kind.value_type, "typename", "") in ("int8", "uint8") and not hasattr(kind, "size"):
            return array.array("b" if kind.value_type.typename == "int8" else "B", value)
        return [to_value(kind.value_type, item) for item in value]
    if isinstance(kind, NamespacedType):
        return to_message(load("/".join(kind.namespaced_name())), value)
    if isinstance(kind, BasicType) and kind.typename in ("float", "double"):
        return float(value)
    if isinstance(kind, BasicType) and kind.typename == "octet":
        return bytes([value])
    return value


def to_message(message_class, fields):
    kinds = dict(zip(message_class.get_fields_and_field_types(), message_class.SLOT_TYPES))
    return message_class(**{name: to_value(kinds[name], value) for name, value in fields.items()})


def to_plain(value):
    if hasattr(value, "get_fields_and_field_types"):
        return {name: to_plain(getattr(value, name)) for name in value.get_fields_and_field_types()}
    if isinstance(value, array.array) and value.typecode in "bB":
        return value.tolist()
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, (list, tuple)):
        return [to_plain(item) for item in value]
    if isinstance(value, bytes):
        return value[0]
    if isinstance(value, float) and not math.isfinite(value):
        return {"$number": json.dumps(value)}
    return value


def profile(delivery, depth):
    return QoSProfile(
        depth=depth,
        reliability=ReliabilityPolicy.BEST_EFFORT if delivery == "sensor" else ReliabilityPolicy.RELIABLE,
        durability=DurabilityPolicy.TRANSIENT_LOCAL if delivery == "latched" else DurabilityPolicy.VOLATILE,
    )


class Peer:
    """Each public method is a command. `key` names what a command made, for later commands and for events."""

    def __init__(self, node):
        self.node = node
        self.made = {}
        self.accepts = {}
        self.group = ReentrantCallbackGroup()

    def _client(self, name, create):
        if name not in self.made:
            self.made[name] = create()
        return self.made[name]

    async def advertise(self, key, name, type, delivery, depth):
        self.made[key] = self.node.create_publisher(load(type), name, profile(delivery, depth))

    async def publish(self, key, message):
        self.made[key].publish(to_message(self.made[key].msg_type, message))

    async def count_subscribers(self, key):
        return self.made[key].get_subscription_count()

    async def unadvertise(self, key):
        self.node.destroy_publisher(self.made.pop(key))

    async def subscribe(self, key, name, type, delivery, depth):
        def on_message(message):
            send(key=key, event=to_plain(message))

        self.made[key] = self.node.create_subscription(load(type), name, on_message, profile(delivery, depth))

    async def count_publishers(self, key):
        return self.made[key].get_publisher_count()

    async def has_service(self, name, type):
        return self._client(name, lambda: self.node.create_client(load(type), name)).service_is_ready()

    async def call(self, name, request):
        client = self.made[name]
        return await client.call_async(to_message(client.srv_type.Request, request))

    async def has_action(self, name, type):
        return self._client(name, lambda: ActionClient(self.node, load(type), name)).server_is_ready()

    async def send_goal(self, key, name, type, goal):
        self.made[key] = await self.made[name].send_goal_async(to_message(load(type).Goal, goal))
        return self.made[key].accepted

    async def get_result(self, key):
        return await self.made[key].get_result_async()

    async def cancel_goal(self, key):
        return await self.made[key].cancel_goal_async()

    async def serve_action(self, key, name, type, accepts):
        self.accepts[key] = accepts

        def name_of(handle):
            return bytes(handle.goal_id.uuid).hex()

        async def execute(handle):
            ending = self.made[name_of(handle)] = Future(executor=self.node.executor)
            send(key=key, event={"id": name_of(handle), "goal": to_plain(handle.request)})
            status, result = await ending
            {"succeeded": handle.succeed, "aborted": handle.abort, "canceled": handle.canceled}[status]()
            return to_message(load(type).Result, result)

        def on_cancel(handle):
            send(key=f"{key}/cancels", event=name_of(handle))
            return CancelResponse.ACCEPT

        self.made[key] = ActionServer(
            self.node,
            load(type),
            name,
            execute,
            callback_group=self.group,
            goal_callback=lambda _: GoalResponse.ACCEPT if self.accepts[key] else GoalResponse.REJECT,
            cancel_callback=on_cancel,
        )

    async def set_accepts(self, key, accepts):
        """A managed server that is not active stays discoverable, and rejects goals."""
        self.accepts[key] = accepts

    async def stop_serving(self, key):
        self.made.pop(key).destroy()

    async def finish_goal(self, id, status, result):
        self.made.pop(id).set_result((status, result))

    def _parameters_of(self, name):
        # Humble lacks this, and can run the other tests.
        from rclpy.parameter_client import AsyncParameterClient

        client = self._client(f"parameters of {name}", lambda: AsyncParameterClient(self.node, name))
        assert client.wait_for_services(60)
        return client

    async def dump_parameters(self, name):
        client = self._parameters_of(name)
        names = (await client.list_parameters()).result.names
        return dict(zip(names, map(rclpy.parameter.parameter_value_to_python, (await client.get_parameters(names)).values)))

    async def load_parameters(self, name, values):
        """As `ros2 param load` and `set` do, this sends each value with the type that its text has in YAML."""
        parameters = [Parameter(name=key, value=rclpy.parameter.get_parameter_value(str(value))) for key, value in values.items()]
        response = await self._parameters_of(name).set_parameters(parameters)
        return [result.reason for result in response.results if not result.successful]

    async def evaluate(self, expression):
        return eval(expression, {"node": self.node})


def main():
    rclpy.init()
    node = rclpy.create_node(f"peer_{os.getpid()}")
    executor = SingleThreadedExecutor()
    executor.add_node(node)
    peer = Peer(node)
    lines = queue.SimpleQueue()

    async def obey_next():
        # Tasks may start in any order, so each takes the oldest command.
        command = json.loads(lines.get())
        try:
            send(id=command["id"], value=to_plain(await getattr(peer, command["method"])(**command["args"])))
        except Exception:
            send(id=command["id"], error=traceback.format_exc())
        # Kilted resumes a task that this command unblocked only on its next wake-up.
        executor.wake()

    def read():
        for line in sys.stdin:
            lines.put(line)
            executor.create_task(obey_next)
        rclpy.try_shutdown()

    threading.Thread(target=read, daemon=True).start()
    try:
        executor.spin()
    except (KeyboardInterrupt, ExternalShutdownException):
        pass
    node.destroy_node()


if __name__ == "__main__":
    main()
