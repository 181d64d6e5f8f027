"""Nav2's own launch file, with Wayfront as its planner_server. Every argument of that file is passed on."""

import os
import shlex

from ament_index_python.packages import get_package_prefix, get_package_share_directory
from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, GroupAction, IncludeLaunchDescription, OpaqueFunction
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch.substitutions import PathJoinSubstitution
from launch_ros.actions import PushRosNamespace
from launch_ros.substitutions import FindPackageShare


def replace_planner():
    """Nav2 has no switch to leave its planner out. So a prefix on that one command runs ours with its arguments."""
    executable = os.path.join(get_package_prefix("wayfront"), "lib", "wayfront", "planner_server")
    return {
        "launch-prefix": shlex.quote(executable),
        "launch-prefix-filter": "planner_server$",
        # A component has no command of its own.
        "use_composition": "False",
    }


def leaves_namespace_to_us(path):
    """Before Lyrical, navigation_launch.py expects whoever includes it to enter the namespace."""
    with open(path, encoding="utf-8") as file:
        return os.path.basename(path) == "navigation_launch.py" and "pushrosnamespace" not in file.read().lower()


def start(context):
    # Named one by one, or an argument that Nav2 requires would count as missing.
    given = {name: value for name, value in context.launch_configurations.items() if isinstance(value, str)}
    path = os.path.join(get_package_share_directory("nav2_bringup"), "launch", given["nav2_launch"])
    must_enter = given.pop("ros_namespace", "/") == "/" and given["namespace"] != ""
    arguments = {"use_namespace": str(must_enter), **given, **replace_planner()}
    actions = [PushRosNamespace(given["namespace"])] if must_enter and leaves_namespace_to_us(path) else []
    nav2 = IncludeLaunchDescription(PythonLaunchDescriptionSource(path), launch_arguments=arguments.items())
    return [GroupAction([*actions, nav2])]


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
