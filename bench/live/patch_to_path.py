"""Times a patch until a path is back, from Wayfront and from a node that has its answer ready. See suites/live.ts.

With no argument it is that second node, and with a third it times a first goal and later ones.
Paths are received as bytes, so the client's own conversion is not timed.
"""

import array
import json
import math
import sys
import time

import rclpy
from geometry_msgs.msg import PoseStamped
from map_msgs.msg import OccupancyGridUpdate
from nav_msgs.msg import OccupancyGrid, Path
from rclpy.executors import ExternalShutdownException, SingleThreadedExecutor
from rclpy.qos import DurabilityPolicy, QoSProfile
from rclpy.serialization import deserialize_message
from std_msgs.msg import Empty

LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
BOX_AHEAD_METRES = 2.5
BOX_METRES = 0.45
QUIET_SECONDS = 0.12
FIRST_GOAL_SECONDS = 3
LONG_PATH_BYTES = 10_000


def answer_ready_made(node):
    ready = [Path()]
    paths = node.create_publisher(Path, "ready/plan", LATCHED)
    prepared = node.create_publisher(Empty, "ready/prepared", 10)

    def prepare(path):
        ready[0] = path
        prepared.publish(Empty())

    node.create_subscription(Path, "ready/answer", prepare, 10)
    node.create_subscription(OccupancyGridUpdate, "ready/map_updates", lambda _: paths.publish(ready[0]), 10)
    rclpy.spin(node)


class Client:
    def __init__(self, node):
        self.executor = SingleThreadedExecutor()
        self.executor.add_node(node)
        self.node = node
        self.heard = {}
        self.subscriptions = [
            self.listen(Path, "plan", LATCHED),
            self.listen(Path, "ready/plan", LATCHED),
            self.listen(Empty, "ready/prepared", 10),
        ]

    def listen(self, kind, topic, qos):
        def keep(cdr):
            self.heard[topic] = (time.perf_counter(), cdr)

        return self.node.create_subscription(kind, topic, keep, qos, raw=True)

    def wait(self, is_done, seconds=30):
        deadline = time.perf_counter() + seconds
        while not is_done() and time.perf_counter() < deadline:
            self.executor.spin_once(timeout_sec=0.02)
        return is_done()

    def advertise(self, kind, topic, qos=10):
        publisher = self.node.create_publisher(kind, topic, qos)
        assert self.wait(publisher.get_subscription_count), f"Nothing listens on {topic}"
        return publisher

    def exchange(self, publisher, message, topic, least_bytes=0):
        """Milliseconds until the answer, and its bytes."""
        self.heard.pop(topic, None)
        started = time.perf_counter()
        publisher.publish(message)
        assert self.wait(lambda: topic in self.heard and len(self.heard[topic][1]) >= least_bytes), f"No answer on {topic}"
        arrived, cdr = self.heard[topic]
        return (arrived - started) * 1000, cdr

    def rest(self):
        self.wait(lambda: False, QUIET_SECONDS)


def pose_at(x, y):
    message = PoseStamped()
    message.header.frame_id = "map"
    message.pose.position.x, message.pose.position.y = float(x), float(y)
    return message


def points_of(cdr):
    return [(each.pose.position.x, each.pose.position.y) for each in deserialize_message(cdr, Path).poses]


def patches_at(grid, point):
    """The patch that puts a box there, and the one that takes it away."""
    info = grid.info
    side = round(BOX_METRES / info.resolution)
    x = int((point[0] - info.origin.position.x) / info.resolution) - side // 2
    y = int((point[1] - info.origin.position.y) / info.resolution) - side // 2
    before = [cell for row in range(y, y + side) for cell in grid.data[row * info.width + x :][:side]]
    box = {"header": grid.header, "x": x, "y": y, "width": side, "height": side}
    return [OccupancyGridUpdate(**box, data=array.array("b", cells)) for cells in ([100] * side * side, before)]


def measure(node, map_file, trip):
    client = Client(node)
    with open(map_file, "rb") as file:
        grid = deserialize_message(file.read(), OccupancyGrid)
    client.advertise(OccupancyGrid, "map", LATCHED).publish(grid)
    poses, goals = client.advertise(PoseStamped, "pose"), client.advertise(PoseStamped, "goal_pose")
    ours, theirs = [client.advertise(OccupancyGridUpdate, topic) for topic in ("map_updates", "ready/map_updates")]
    answers = client.advertise(Path, "ready/answer")
    client.wait(lambda: all(each.get_publisher_count() for each in client.subscriptions))
    poses.publish(pose_at(*trip["poses"][0]))
    goals.publish(pose_at(*trip["goal"]))
    assert client.wait(lambda: "plan" in client.heard and points_of(client.heard["plan"][1])), "No first path"

    for pose in trip["poses"][1:]:
        client.rest()
        poses.publish(pose_at(*pose))
        client.rest()
        centre = next(point for point in points_of(client.heard["plan"][1]) if math.dist(point, pose) > BOX_AHEAD_METRES)
        box, removal = patches_at(grid, centre)
        ours_ms, cdr = client.exchange(ours, box, "plan")
        points = points_of(cdr)
        client.exchange(answers, cdr, "ready/prepared")
        client.rest()
        theirs_ms, _ = client.exchange(theirs, box, "ready/plan")
        ours.publish(removal)
        is_clear = all(math.dist(point, centre) > BOX_METRES / 2 for point in points)
        print(json.dumps({"oursMs": ours_ms, "theirsMs": theirs_ms, "poses": len(points), "isClear": is_clear}))


def measure_first_goal(node, map_file, trip):
    client = Client(node)
    poses, goals = client.advertise(PoseStamped, "pose"), client.advertise(PoseStamped, "goal_pose")
    with open(map_file, "rb") as file:
        client.advertise(OccupancyGrid, "map", LATCHED).publish(file.read())
    poses.publish(pose_at(*trip["poses"][0]))
    client.wait(lambda: False, FIRST_GOAL_SECONDS)
    times_ms = []
    for _ in range(8):
        times_ms.append(client.exchange(goals, pose_at(*trip["goal"]), "plan", LONG_PATH_BYTES)[0])
        # A goal beside the robot makes the node forget its search.
        client.exchange(goals, pose_at(*trip["poses"][1]), "plan")
        client.wait(lambda: False, 2 * QUIET_SECONDS)
    print(json.dumps({"timesMs": times_ms}))


rclpy.init()
try:
    if len(sys.argv) > 3:
        measure_first_goal(rclpy.create_node("client"), sys.argv[1], json.loads(sys.argv[2]))
    elif len(sys.argv) > 1:
        measure(rclpy.create_node("client"), sys.argv[1], json.loads(sys.argv[2]))
    else:
        answer_ready_made(rclpy.create_node("ready"))
except (KeyboardInterrupt, ExternalShutdownException):
    pass
