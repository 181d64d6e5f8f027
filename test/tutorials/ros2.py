#!/usr/bin/env python3
"""Stands in for the ros2 command, which has no wheel. It has only the verbs that the tutorials use, on real rclpy."""

import os
import sys
from pathlib import Path

from ament_index_python import get_package_prefix

if sys.argv[1] == "run":
    executable = os.path.join(get_package_prefix(sys.argv[2]), "lib", *sys.argv[2:4])
    os.execv(executable, [executable, *sys.argv[4:]])

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "ros/support"))
import rclpy
import yaml
from peer import load, replies, to_message
from rclpy.action import ActionClient
from rclpy.qos import DurabilityPolicy, QoSProfile

rclpy.init(args=[])
node = rclpy.create_node("ros2")


def wait(future):
    rclpy.spin_until_future_complete(node, future)
    return future.result()


def until(probe):
    while not probe():
        rclpy.spin_once(node, timeout_sec=0.05)


def call(name, type_name):
    client = node.create_client(load(type_name), name)
    client.wait_for_service()
    return wait(client.call_async(load(type_name).Request()))


match sys.argv[1:]:
    case ["topic", "pub", "--once", name, type_name, fields]:
        publisher = node.create_publisher(load(type_name), name, 1)
        until(publisher.get_subscription_count)
        publisher.publish(to_message(load(type_name), yaml.safe_load(fields)))
        publisher.wait_for_all_acked()
        output = "publishing #1"
    case ["topic", "echo", "--once", name, "std_msgs/msg/String" as type_name]:
        heard = []
        latched = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
        node.create_subscription(load(type_name), name, heard.append, latched)
        until(lambda: heard)
        output = f"data: {heard[0].data}\n---"
    case ["topic", "list"]:
        until(lambda: len(node.get_node_names()) > 1)
        output = "\n".join(name for name, _ in node.get_topic_names_and_types())
    case ["service", "call", name, type_name]:
        output = call(name, type_name)
    case ["lifecycle", "get", name]:
        state = call(f"{name}/get_state", "lifecycle_msgs/srv/GetState").current_state
        output = f"{state.label} [{state.id}]"
    case ["action", "send_goal", name, type_name, fields]:
        client = ActionClient(node, load(type_name), name)
        client.wait_for_server()
        goal = wait(client.send_goal_async(to_message(load(type_name).Goal, yaml.safe_load(fields))))
        has_succeeded = goal.accepted and wait(goal.get_result_async()).status == 4
        output = f"Goal finished with status: {'SUCCEEDED' if has_succeeded else 'ABORTED'}"
    case _:
        sys.exit(f"The stand-in for ros2 lacks {sys.argv[1:]}.")

print(output, file=replies, flush=True)
node.destroy_node()
rclpy.shutdown()
