# Turns on every topic, service and parameter that `--nav2` has.
planner_server:
  ros__parameters:
    planner_plugins: [GridBased]
global_costmap:
  global_costmap:
    ros__parameters:
      plugins: [static_layer, obstacle_layer, inflation_layer]
      filters: [keepout_filter, speed_filter]
      static_layer: { subscribe_to_updates: true }
      obstacle_layer:
        observation_sources: scan cloud
        scan: { max_obstacle_height: 2.0 }
        cloud: { data_type: PointCloud2, max_obstacle_height: 2.0 }
      keepout_filter: { plugin: "nav2_costmap_2d::KeepoutFilter", filter_info_topic: keepout_info }
      speed_filter: { plugin: "nav2_costmap_2d::SpeedFilter", filter_info_topic: speed_info }
