"""Sends a 640 x 480 depth cloud at 30 Hz, and times a crate in it until the path goes round. See suites/camera.ts."""

import json
import time

import numpy as np
import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Path
from rclpy.qos import DurabilityPolicy, QoSProfile
from rclpy.serialization import serialize_message
from sensor_msgs.msg import PointCloud2, PointField
from std_srvs.srv import Trigger

WIDTH, HEIGHT, FOCAL_PIXELS, HERTZ = 640, 480, 525, 30
CAMERA_METRES = 0.5
ROUNDS, FRAMES_EACH = 10, 30
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)


def cloud(has_crate):
    """The floor, a wall 6 m ahead, and perhaps a crate 2 m ahead, in the robot's frame."""
    left, up = np.meshgrid((WIDTH / 2 - np.arange(WIDTH)) / FOCAL_PIXELS, (HEIGHT / 2 - np.arange(HEIGHT)) / FOCAL_PIXELS)
    depth = np.minimum(6, CAMERA_METRES / np.maximum(-up, 1e-9))
    if has_crate:
        depth[(depth > 2) & (abs(2 * left) < 0.4) & (2 * up < 0)] = 2
    points = np.stack([depth, left * depth, CAMERA_METRES + up * depth, 0 * depth], axis=-1).astype(np.float32)
    fields = [PointField(name=name, offset=4 * axis, datatype=7, count=1) for axis, name in enumerate("xyz")]
    message = PointCloud2(width=WIDTH, height=HEIGHT, fields=fields, point_step=16, row_step=16 * WIDTH)
    message.header.frame_id = "base_link"
    message.data.frombytes(points.tobytes())
    return serialize_message(message)


def main():
    rclpy.init()
    node = rclpy.create_node("camera")
    state = {"swerves": None, "at": 0, "readings": 0}

    def hear_path(path):
        swerves = any(abs(pose.pose.position.y - 3) > 0.4 for pose in path.poses)
        if path.poses and swerves != state["swerves"]:
            state.update(swerves=swerves, at=time.perf_counter())

    def hear_diagnostics(message):
        state["readings"] = int({each.key: each.value for each in message.status[0].values}["camera.readings"])

    def spin_until(deadline):
        while time.perf_counter() < deadline:
            rclpy.spin_once(node, timeout_sec=max(0, deadline - time.perf_counter()))

    node.create_subscription(Path, "plan", hear_path, LATCHED)
    node.create_subscription(DiagnosticArray, "/diagnostics", hear_diagnostics, 10)
    clouds = node.create_publisher(PointCloud2, "camera", 2)
    poses, goals = (node.create_publisher(PoseStamped, name, LATCHED) for name in ("pose", "goal_pose"))
    clear = node.create_client(Trigger, "clear_obstacles")
    while state["swerves"] is None or clouds.get_subscription_count() == 0:
        for publisher, x in ((poses, 1.0), (goals, 6.0)):
            pose = PoseStamped()
            pose.pose.position.x, pose.pose.position.y = x, 3.0
            publisher.publish(pose)
        spin_until(time.perf_counter() + 0.5)

    frames = [cloud(False), cloud(True)]
    delays_ms, sent, started = [], 0, time.perf_counter()
    for _ in range(ROUNDS):
        for frame in range(FRAMES_EACH):
            if frame == 5:
                clear.call_async(Trigger.Request())
            if frame == 20:
                appeared = time.perf_counter()
            clouds.publish(frames[frame >= 20])
            sent += 1
            spin_until(started + sent / HERTZ)
        delays_ms.append(1000 * (state["at"] - appeared) if state["swerves"] and state["at"] > appeared else None)
    seconds = time.perf_counter() - started
    spin_until(time.perf_counter() + 1.5)
    print(json.dumps({"sent": sent, "heard": state["readings"], "seconds": seconds, "delaysMs": delays_ms}))


main()
