"""Wayfront beside any robot stack."""

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch.conditions import IfCondition
from launch.substitutions import LaunchConfiguration, PathJoinSubstitution
from launch_ros.actions import Node
from launch_ros.substitutions import FindPackageShare


def in_config(name):
    return PathJoinSubstitution([FindPackageShare("wayfront"), "config", name])


def is_set(context, name):
    return IfCondition(LaunchConfiguration(name)).evaluate(context)


def start(context):
    settings = context.launch_configurations
    parameters = {}
    # Left empty, these leave the last word to the parameter file.
    if settings["use_sim_time"]:
        parameters["use_sim_time"] = is_set(context, "use_sim_time")
    if settings["map_type"]:
        parameters["map_type"] = settings["map_type"]
    shared = {
        "namespace": settings["namespace"] or None,
        "remappings": [("/tf", "tf"), ("/tf_static", "tf_static")] if is_set(context, "namespaced_tf") else [],
        "parameters": [parameters] if parameters else [],
        "output": "screen",
    }
    wayfront = Node(
        package="wayfront",
        executable="wayfront_node",
        name="wayfront",
        arguments=["--view"] if is_set(context, "view") else [],
        # As one of `parameters`, a missing file would be skipped and the robot would plan with the default radius.
        ros_arguments=["--params-file", settings["params_file"]],
        **shared,
    )
    if not is_set(context, "rviz"):
        return [wayfront]
    return [wayfront, Node(package="rviz2", executable="rviz2", arguments=["-d", in_config("wayfront.rviz")], **shared)]


def generate_launch_description():
    arguments = [
        ("namespace", "", "The robot's namespace."),
        ("params_file", in_config("wayfront.yaml"), "Wayfront's parameter file."),
        ("use_sim_time", "", "Whether time comes from /clock. Empty: as in the parameter file."),
        ("map_type", "", "map or costmap. Empty: as in the parameter file."),
        ("namespaced_tf", "true", "Whether tf and tf_static are in the namespace, as in Nav2."),
        ("rviz", "false", "Whether to start RViz with a layout for the path, field and gradient."),
        ("view", "false", "Whether to serve the browser view on this machine."),
    ]
    declarations = [DeclareLaunchArgument(name, default_value=value, description=text) for name, value, text in arguments]
    return LaunchDescription([*declarations, OpaqueFunction(function=start)])
