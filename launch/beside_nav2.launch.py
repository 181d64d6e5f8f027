"""Wayfront beside a running Nav2, planning on its global costmap. It takes wayfront.launch.py's arguments too."""

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, GroupAction, IncludeLaunchDescription
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch.substitutions import LaunchConfiguration, PathJoinSubstitution
from launch_ros.actions import SetRemap
from launch_ros.substitutions import FindPackageShare


def generate_launch_description():
    costmap = LaunchConfiguration("costmap_topic")
    wayfront = PathJoinSubstitution([FindPackageShare("wayfront"), "launch", "wayfront.launch.py"])
    return LaunchDescription([
        DeclareLaunchArgument("costmap_topic", default_value="global_costmap/costmap", description="Nav2's costmap."),
        GroupAction([
            SetRemap("map", costmap),
            SetRemap("map_updates", [costmap, "_updates"]),
            # The costmap has the scans already, filtered and inflated as Nav2 was told to.
            SetRemap("scan", "wayfront/scan"),
            # Nav2's planner publishes `plan`.
            SetRemap("plan", "wayfront/plan"),
            IncludeLaunchDescription(
                PythonLaunchDescriptionSource(wayfront), launch_arguments=[("map_type", "costmap")]
            ),
        ]),
    ])
