"""Times a planner server as Nav2's behaviour tree uses it. See suites/nav2.ts.

`maps SIDE_CELLS PERIOD_SECONDS` publishes maps of changing size. Otherwise it reads one JSON command a line, and answers each with a line.
A clock runs from when a request has left until its answer is ready to take, so Python's conversions are not timed.
"""

import array
import json
import sys
import time

import rclpy
from nav2_msgs.action import ComputePathToPose
from nav2_msgs.srv import IsPathValid
from nav_msgs.msg import OccupancyGrid
from rclpy.action import ActionClient
from rclpy.executors import ExternalShutdownException
from rclpy.impl.implementation_singleton import rclpy_implementation as rcl
from rclpy.qos import DurabilityPolicy, QoSProfile
from rclpy.serialization import serialize_message

PATIENCE_NS = 60 * 10**9
SUCCEEDED = 4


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
    publisher = node.create_publisher(OccupancyGrid, "map", QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL))
    maps = [warehouse(side, extra) for extra in range(0, 40, 4)]
    while rclpy.ok():
        maps.append(maps.pop(0))
        publisher.publish(maps[-1])
        time.sleep(period_seconds)


class Client:
    def __init__(self, node):
        self.context = node.context.handle
        self.action = ActionClient(node, ComputePathToPose, "compute_path_to_pose")
        self.validity = node.create_client(IsPathValid, "is_path_valid")
        self.action.wait_for_server()
        self.validity.wait_for_service()
        self.count = 0
        self.path = None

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

    def plan(self, x, y):
        """Returns the times until the goal was accepted and until its result came, and whether it has a path."""
        handle, types = self.action._client_handle, ComputePathToPose.Impl
        self.count += 1
        request = types.SendGoalService.Request()
        request.goal_id.uuid = list(self.count.to_bytes(16, "little"))
        request.goal.goal.header.frame_id = "map"
        request.goal.goal.pose.position.x, request.goal.goal.pose.position.y = float(x), float(y)

        def taking(take, service):
            def take_answer():
                handle.take_status(types.GoalStatusMessage)
                return take(service.Response)[1]

            return take_answer

        accept_ms, accepted = self.exchange(request, handle.send_goal_request, handle.add_to_waitset, taking(handle.take_goal_response, types.SendGoalService))
        assert accepted.accepted
        asking = types.GetResultService.Request(goal_id=request.goal_id)
        result_ms, result = self.exchange(asking, handle.send_result_request, handle.add_to_waitset, taking(handle.take_result_response, types.GetResultService))
        self.path = result.result.path
        return accept_ms, accept_ms + result_ms, result.status == SUCCEEDED

    def check(self, poses):
        handle = self.validity.handle
        self.path.poses = self.path.poses[:poses]
        return self.exchange(
            IsPathValid.Request(path=self.path),
            handle.send_request,
            lambda waits: waits.add_client(handle),
            lambda: handle.take_response(IsPathValid.Response)[1],
        )

    def answer(self, goal, checked_poses=0):
        accept_ms, result_ms, is_found = self.plan(*goal)
        figures = {"acceptMs": accept_ms, "resultMs": result_ms, "isFound": is_found, "poses": len(self.path.poses)}
        if checked_poses:
            valid_ms, response = self.check(checked_poses)
            figures.update(validMs=valid_ms, isValid=response.is_valid)
        return figures


def main():
    rclpy.init()
    node = rclpy.create_node("_".join(["bench", *sys.argv[1:2]]))
    if sys.argv[1:2] == ["maps"]:
        publish_maps(node, int(sys.argv[2]), float(sys.argv[3]))
        return
    client = Client(node)
    for line in sys.stdin:
        print(json.dumps(client.answer(**json.loads(line))))


try:
    main()
except (KeyboardInterrupt, ExternalShutdownException):
    pass
