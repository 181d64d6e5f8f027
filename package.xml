<?xml version="1.0"?>
<package format="3">
  <name>wayfront</name>
  <version>0.1.0</version>
  <description>A ROS 2 replanning node that repairs one persistent E* or D* Lite search as the map changes</description>
  <maintainer email="wayfront@example.org">The Wayfront project</maintainer>
  <license>Apache-2.0</license>

  <!-- Node.js and npm are needed too. They are not listed, because rosdep would install a version that is too old. -->
  <buildtool_depend>ament_cmake_core</buildtool_depend>

  <depend>rcl_action</depend>
  <depend>rcl_lifecycle</depend>

  <exec_depend>diagnostic_msgs</exec_depend>
  <exec_depend>geometry_msgs</exec_depend>
  <exec_depend>launch</exec_depend>
  <exec_depend>launch_ros</exec_depend>
  <exec_depend>map_msgs</exec_depend>
  <exec_depend>nav_msgs</exec_depend>
  <exec_depend>rcl_interfaces</exec_depend>
  <exec_depend>rosgraph_msgs</exec_depend>
  <exec_depend>sensor_msgs</exec_depend>
  <exec_depend>std_msgs</exec_depend>
  <exec_depend>std_srvs</exec_depend>
  <exec_depend>tf2_msgs</exec_depend>

  <export>
    <build_type>ament_cmake</build_type>
  </export>
</package>
