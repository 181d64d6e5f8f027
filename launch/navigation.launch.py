"""Nav2's own launch file, with Wayfront as its planner_server. Every argument of that file is passed on."""

import os
import shlex

from ament_index_python.packages import get_package_prefix, get_package_share_directory
from launch import LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    GroupAction,
    IncludeLaunchDescription,
    OpaqueFunction,
    SetLaunchConfiguration,
)
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch.substitutions import PathJoinSubstitution
from launch_ros.actions import PushRosNamespace
from launch_ros.substitutions import FindPackageShare


def replace_planner():
    """Nav2 has no switch to leave its planner out. So a prefix on that one command runs ours with its arguments."""
    executable = os.path.join(get_package_prefix("wayfront"), "lib", "wayfront", "planner_server")
    return [
        SetLaunchConfiguration("launch-prefix", shlex.quote(executable)),
        SetLaunchConfiguration("launch-prefix-filter", "planner_server$"),
        # A component has no command of its own.
        SetLaunchConfiguration("use_composition", "False"),
    ]


def enter_namespace(settings, path):
    """Before Lyrical, navigation_launch.py leaves this to whoever includes it, and bringup_launch.py must be asked."""
    if not settings["namespace"] or settings.get("ros_namespace", "/") != "/":
        return []
    with open(path, encoding="utf-8") as file:
        pushes_it = "pushrosnamespace" in file.read().lower()
    if os.path.basename(path) == "navigation_launch.py" and not pushes_it:
        return [PushRosNamespace(settings["namespace"])]
    return [SetLaunchConfiguration("use_namespace", settings.get("use_namespace", "True"))]


def start(context):
    settings = context.launch_configurations
    path = os.path.join(get_package_share_directory("nav2_bringup"), "launch", settings["nav2_launch"])
    nav2 = IncludeLaunchDescription(PythonLaunchDescriptionSource(path))
    return [GroupAction([*replace_planner(), *enter_namespace(settings, path), nav2])]


def generate_launch_description():
    stock_parameters = PathJoinSubstitution([FindPackageShare("nav2_bringup"), "params", "nav2_params.yaml"])
    arguments = [
        ("namespace", "", "The robot's namespace."),
        ("params_file", stock_parameters, "Your Nav2 parameter file, unchanged."),
        ("use_sim_time", "false", "Whether time comes from /clock."),
        ("nav2_launch", "navigation_launch.py", "A launch file of nav2_bringup, or the full path of your own."),
    ]
    declarations = [DeclareLaunchArgument(name, default_value=value, description=text) for name, value, text in arguments]
    return LaunchDescription([*declarations, OpaqueFunction(function=start)])
