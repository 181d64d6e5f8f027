"""Times a planner server as Nav2's behaviour tree uses it. See suites/nav2.ts.

`maps SIDE_CELLS PERIOD_SECONDS` publishes maps of changing size. `robot X Y` stands there and sends what a robot sends.
Otherwise it reads one JSON command a line, and answers each with a line.
A clock runs from when a request has left until its answer is ready to take, so Python's conversions are not timed.
"""

import array
import itertools
import json
import math
import sys
import time

import rclpy
from action_msgs.srv import CancelGoal
from geometry_msgs.msg import PoseStamped, TransformStamped
from nav2_msgs.action import ComputePathThroughPoses, ComputePathToPose
from nav2_msgs.msg import Costmap
from nav2_msgs.srv import ClearEntireCostmap, IsPathValid
from nav_msgs.msg import OccupancyGrid
from rclpy.action import ActionClient
from rclpy.executors import ExternalShutdownException
from rclpy.impl.implementation_singleton import rclpy_implementation as rcl
from rclpy.qos import DurabilityPolicy, QoSProfile
from rclpy.serialization import serialize_message
from sensor_msgs.msg import LaserScan
from tf2_msgs.msg import TFMessage

PATIENCE_NS = 60 * 10**9
SUCCEEDED = 4
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
TICK_SECONDS = 0.01


def warehouse(side, extra):
    """Rows of shelves. As a SLAM map does, it grows at its low edges by `extra` cells and a part of a cell."""
    grid = OccupancyGrid()
    grid.header.frame_id = "map"
    grid.info.resolution = 0.05
    grid.info.width = grid.info.height = side + extra
    grid.info.origin.position.x = grid.info.origin.position.y = -0.05 * extra - 0.001 * (extra % 7)
    floor = bytes(side + extra)
    shelves = bytes(extra) + bytes(100 if column % 200 >= 80 else 0 for column in range(side))
    grid.data = array.array("b", floor * extra + b"".join(shelves if row % 100 >= 80 else floor for row in range(side)))
    return serialize_message(grid)


def publish_maps(node, side, period_seconds):
    publisher = node.create_publisher(OccupancyGrid, "map", LATCHED)
    maps = [warehouse(side, extra) for extra in range(0, 40, 4)]
    while rclpy.ok():
        maps.append(maps.pop(0))
        publisher.publish(maps[-1])
        time.sleep(period_seconds)


def be_robot(node, x, y):
    """100 transforms and 10 scans a second. It subscribes to the costmap too, as Nav2's smoother does."""
    transforms, scans = node.create_publisher(TFMessage, "tf", 100), node.create_publisher(LaserScan, "scan", 10)
    node.create_subscription(Costmap, "global_costmap/costmap_raw", lambda _: None, LATCHED)
    links = [TransformStamped(child_frame_id=child) for child in ("odom", "base_link")]
    links[0].header.frame_id, links[1].header.frame_id = "map", "odom"
    links[0].transform.translation.x, links[0].transform.translation.y = x, y
    scan = LaserScan(angle_increment=math.tau / 360, range_max=10.0, ranges=[1.5 if 150 < beam < 210 else 5.0 for beam in range(360)])
    scan.header.frame_id = "base_link"
    start = time.monotonic()
    for tick in itertools.count():
        link = links[tick % 2]
        link.header.stamp = scan.header.stamp = node.get_clock().now().to_msg()
        if tick % 10 == 0:
            scans.publish(scan)
        transforms.publish(TFMessage(transforms=[link]))
        time.sleep(max(0, start + (tick + 1) * TICK_SECONDS - time.monotonic()))


def pose_at(x, y):
    pose = PoseStamped()
    pose.header.frame_id = "map"
    pose.pose.position.x, pose.pose.position.y = float(x), float(y)
    return pose


class Client:
    def __init__(self, node):
        self.context = node.context.handle
        self.to_pose = ActionClient(node, ComputePathToPose, "compute_path_to_pose")
        self.through_poses = ActionClient(node, ComputePathThroughPoses, "compute_path_through_poses")
        self.validity = node.create_client(IsPathValid, "is_path_valid")
        self.clearing = node.create_client(ClearEntireCostmap, "global_costmap/clear_entirely_global_costmap")
        for action in (self.to_pose, self.through_poses):
            action.wait_for_server()
        for service in (self.validity, self.clearing):
            service.wait_for_service()
        self.count = 0

    def exchange(self, message, send, wait_on, take):
        """Returns the milliseconds until the answer was ready, and the answer."""
        waits = rcl.WaitSet(2, 0, 0, 4, 0, 0, self.context)
        send(message)
        start = time.perf_counter()
        while True:
            waits.clear_entities()
            wait_on(waits)
            waits.wait(PATIENCE_NS)
            milliseconds = 1000 * (time.perf_counter() - start)
            answer = take()
            if answer is not None:
                return milliseconds, answer

    def ask(self, action, part, request, response_type):
        """`part` is one of an action's three services: goal, result or cancel."""
        handle = action._client_handle

        def take():
            handle.take_status(action._action_type.Impl.GoalStatusMessage)
            return getattr(handle, f"take_{part}_response")(response_type)[1]

        return self.exchange(request, getattr(handle, f"send_{part}_request"), handle.add_to_waitset, take)

    def send_goal(self, action, goal):
        """Returns the time until it was accepted, and its id."""
        service = action._action_type.Impl.SendGoalService
        self.count += 1
        request = service.Request(goal=goal)
        request.goal_id.uuid = list(self.count.to_bytes(16, "little"))
        milliseconds, response = self.ask(action, "goal", request, service.Response)
        assert response.accepted
        return milliseconds, request.goal_id

    def call(self, client, request):
        handle = client.handle
        return self.exchange(request, handle.send_request, lambda waits: waits.add_client(handle), lambda: handle.take_response(client.srv_type.Response)[1])

    def answer(self, goal, checked_poses=0):
        """With `checked_poses`, it goes on to make every other call that a stock tree makes."""
        accept_ms, goal_id = self.send_goal(self.to_pose, ComputePathToPose.Goal(goal=pose_at(*goal)))
        service = ComputePathToPose.Impl.GetResultService
        result_ms, response = self.ask(self.to_pose, "result", service.Request(goal_id=goal_id), service.Response)
        path = response.result.path
        figures = {"acceptMs": accept_ms, "resultMs": accept_ms + result_ms, "isFound": response.status == SUCCEEDED, "poses": len(path.poses)}
        if not checked_poses:
            return figures
        path.poses = path.poses[:checked_poses]
        time.sleep(TICK_SECONDS)
        figures["validMs"], validity = self.call(self.validity, IsPathValid.Request(path=path))
        figures["isValid"] = validity.is_valid
        time.sleep(TICK_SECONDS)
        figures["clearMs"], _ = self.call(self.clearing, ClearEntireCostmap.Request())
        tour = ComputePathThroughPoses.Goal()
        # From Kilted on, the list of goals has a header of its own.
        getattr(tour.goals, "goals", tour.goals).append(pose_at(*goal))
        cancel = CancelGoal.Request()
        time.sleep(TICK_SECONDS)
        figures["throughMs"], cancel.goal_info.goal_id = self.send_goal(self.through_poses, tour)
        figures["cancelMs"], _ = self.ask(self.through_poses, "cancel", cancel, CancelGoal.Response)
        time.sleep(TICK_SECONDS)
        return figures


def main():
    rclpy.init()
    node = rclpy.create_node("_".join(["bench", *sys.argv[1:2]]))
    if sys.argv[1:2] == ["maps"]:
        publish_maps(node, int(sys.argv[2]), float(sys.argv[3]))
    elif sys.argv[1:2] == ["robot"]:
        be_robot(node, float(sys.argv[2]), float(sys.argv[3]))
    else:
        client = Client(node)
        for line in sys.stdin:
            print(json.dumps(client.answer(**json.loads(line))))


try:
    main()
except (KeyboardInterrupt, ExternalShutdownException):
    pass
