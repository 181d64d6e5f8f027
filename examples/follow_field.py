#!/usr/bin/env python3
"""Drives a differential robot on Wayfront's local field alone, with no path and no controller server.

Run it beside `wayfront node`. It reads the robot's pose in the map from `pose`, and publishes a Twist on `cmd_vel`.
"""

import math

import numpy as np
import rclpy
from geometry_msgs.msg import PoseStamped, Twist
from rclpy.executors import ExternalShutdownException
from rclpy.node import Node
from sensor_msgs.msg import PointCloud2, PointField

TOP_SPEED = 0.5  # m/s
TURN_GAIN = 3.0  # rad/s for each radian of error
ARRIVED_COST = 0.15  # metres of free floor
FARTHEST_SAMPLE = 0.3  # m. Any further, and the field is not about where the robot is.


def samples_of(cloud):
    kinds = {PointField.FLOAT32: "<f4", PointField.FLOAT64: "<f8"}
    layout = {field.name: (kinds[field.datatype], field.offset) for field in cloud.fields}
    return np.frombuffer(cloud.data, np.dtype(layout))


class FieldFollower(Node):
    def __init__(self):
        super().__init__("field_follower")
        self.samples = []
        self.commands = self.create_publisher(Twist, "cmd_vel", 10)
        self.create_subscription(PointCloud2, "wayfront/local_field", self.on_field, 1)
        self.create_subscription(PoseStamped, "pose", self.on_pose, 1)

    def on_field(self, cloud):
        # The cloud is empty whenever there is no path.
        self.samples = samples_of(cloud)

    def on_pose(self, message):
        self.commands.publish(self.command_at(message.pose) if len(self.samples) else Twist())

    def command_at(self, pose):
        # Far from the frame's origin, as in UTM, only x64 and y64 tell the samples apart.
        x, y = ("x64", "y64") if "x64" in self.samples.dtype.names else ("x", "y")
        distances = np.hypot(self.samples[x] - pose.position.x, self.samples[y] - pose.position.y)
        nearest = self.samples[distances.argmin()]
        command = Twist()
        if distances.min() > FARTHEST_SAMPLE or nearest["cost"] < ARRIVED_COST:
            return command
        yaw = 2 * math.atan2(pose.orientation.z, pose.orientation.w)
        error = math.remainder(math.atan2(-nearest["gy"], -nearest["gx"]) - yaw, math.tau)
        command.angular.z = TURN_GAIN * error
        command.linear.x = TOP_SPEED * max(0.0, math.cos(error)) ** 4
        return command


rclpy.init()
try:
    rclpy.spin(FieldFollower())
except (KeyboardInterrupt, ExternalShutdownException):
    pass
