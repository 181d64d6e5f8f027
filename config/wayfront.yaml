# Every parameter of the Wayfront node, at its default. The key matches the node in any namespace.
/**/wayfront:
  ros__parameters:
    # --- Planning ---
    # The incremental search to keep: estar or dstar-lite.
    planner: estar
    # map: inflate it here. costmap: it is already inflated, and 99 blocks.
    map_type: map
    # Cells within this many metres of an obstacle block.
    robot_radius: 0.22
    # Cells within this many metres of an obstacle cost more.
    inflation_radius: 0.55
    # How fast that cost decays, per metre.
    cost_scaling_factor: 3.0
    # Whether a path may cross unknown space.
    allow_unknown: true
    # How many metres the goal may move when it cannot be reached.
    tolerance: 0.5
    # The fraction by which a different route must be better. 0 always gives the best.
    switch_margin: 0.05

    # --- Frames ---
    # The frame that paths are planned in.
    global_frame: map
    # The robot's frame.
    robot_base_frame: base_link

    # --- Laser scans ---
    # Metres per cell of the grid built from scans, with no map.
    resolution: 0.05
    # Returns nearer than this many metres mark nothing.
    obstacle_min_range: 0.0
    # Returns beyond this many metres mark nothing.
    obstacle_max_range: 2.5
    # Beams clear from this many metres.
    raytrace_min_range: 0.0
    # Beams clear up to this many metres.
    raytrace_max_range: 3.0
    # Whether a beam of +inf clears.
    inf_is_valid: false

    # --- Time and the robot's pose ---
    # Whether time comes from /clock.
    use_sim_time: false
    # After this many seconds a scan makes do with a transform that far from its stamp.
    transform_tolerance: 0.3
    # The path is withdrawn after this many seconds without the robot's transform. 0: never.
    pose_timeout: 2.0
    # Motion alone gives a new path after this many metres, or else once a second.
    replan_distance: 0.1
    # The robot has arrived when its path is no longer than this many metres.
    xy_goal_tolerance: 0.25

    # --- Fields ---
    # Fields and costmap per second. 0: none.
    field_publish_frequency: 1.0
    # Cells between samples of a published field. 0: the least that gives at most 250,000.
    field_stride: 0

    # --- Driving without Nav2's navigator ---
    # Whether to send each materially new path to the follow_path action.
    follow_path: false
    # The controller that follow_path is asked to use.
    controller_id: FollowPath

    # --- Missions ---
    # A mission to carry out. Read once, at the start.
    mission_file: ""
    # Megabytes for the fields that price a mission's travel. At least one is kept.
    mission_memory_mb: 256.0
