"""Reads a saved run with the rosbags library and the definitions in the file alone, and prints what it holds."""
import json
import sys
from pathlib import Path

from rosbags.highlevel import AnyReader

counts, paths = {}, []
with AnyReader([Path(sys.argv[1])]) as reader:
    for connection, time, data in reader.messages():
        message = reader.deserialize(data, connection.msgtype)
        counts[connection.topic] = counts.get(connection.topic, 0) + 1
        if connection.topic == "/plan":
            points = [[pose.pose.position.x, pose.pose.position.y] for pose in message.poses]
            paths.append({"seconds": (time - reader.start_time) / 1e9, "frame": message.header.frame_id, "points": points})
print(json.dumps({"counts": counts, "paths": paths}))
