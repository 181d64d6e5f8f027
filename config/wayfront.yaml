# Every parameter of the Wayfront node, at its default. The key matches the node in any namespace.
/**/wayfront:
  ros__parameters:
    # --- Planning ---
    # The incremental search to keep: estar or dstar-lite.
    planner: estar
    # map: inflate it here. costmap: it is already inflated, and 99 blocks.
    map_type: map
    # A map file to plan on, in place of the map topic. Read once, at the start.
    map_file: ""
    # true: no path until a map has come. false: none is expected. Unset: a path without one is a warning.
    # require_map: 0.5
    # Whether there is no path until every keepout mask has come.
    require_keepout_mask: false
    # The lowest value of a map that is a wall.
    lethal_cost_threshold: 65
    # Cells within this many metres of an obstacle block.
    robot_radius: 0.22
    # The robot's corners in metres, as [[x, y], ...]. With no turning radius, only its inscribed circle counts.
    footprint: ""
    # Metres added all round the footprint or the radius.
    footprint_padding: 0.0
    # In metres. Set it to plan for the whole footprint. 0 turns on the spot. Unset: the inscribed circle.
    # minimum_turning_radius: 0.5
    # With a turning radius: whether the robot may drive backwards.
    allow_reverse: false
    # With a turning radius above 0: whether the robot may also turn on the spot.
    turn_in_place: false
    # A metre in reverse costs this many forwards.
    reverse_penalty: 2.0
    # A change of gear costs this many metres.
    gear_change_penalty: 2.0
    # A radian of turning costs this many metres.
    turn_penalty: 0.15
    # DEFAULT: end with the goal's heading. BIDIRECTIONAL: or its opposite. ALL_DIRECTION: any.
    goal_heading_mode: DEFAULT
    # With a turning radius: a search gives up after about this many seconds' worth of work.
    max_planning_time: 5.0
    # Cells within this many metres of an obstacle cost more.
    inflation_radius: 0.55
    # How fast that cost decays, per metre.
    cost_scaling_factor: 3.0
    # Whether a path may cross unknown space.
    allow_unknown: true
    # Whether what lies past the map's edge is unknown space, where a goal may be.
    plan_beyond_map: false
    # How many metres the goal may move when it cannot be reached.
    tolerance: 0.5
    # A waypoint is passed once the way to it is no longer than this many metres.
    waypoint_tolerance: 0.7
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
    # The names of the lasers and point clouds. With none, there is one laser on scan.
    observation_sources: ""
    # Returns below this height in the global frame mark nothing. Unset: 0.05 m for a cloud, none for a laser.
    # min_obstacle_height: 0.05
    # Returns above this height mark nothing. Unset: 2 m for a cloud, none for a laser.
    # max_obstacle_height: 2.0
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
    # The path is withdrawn once a sensor is silent for this many seconds. 0: never.
    expected_update_rate: 0.0
    # A sensed obstacle that is not seen again is forgotten after this many seconds. 0: never.
    mark_lifetime: 0.0
    # Sensed obstacles are forgotten when the localiser jumps this many metres. 0: never.
    relocalisation_distance: 0.5
    # Whether zones are inflated as walls are, which keeps the whole body out.
    inflate_keepout_zones: false
    # The topics of the keepout masks, which all apply.
    keepout_mask_topics: keepout_filter_mask
    # The topic of a speed mask. The limit where the robot stands goes out on speed_limit.
    speed_mask_topic: ""
    # The limit on a cell of value v is this, plus v multipliers.
    speed_mask_base: 100.0
    # See speed_mask_base. A cell of 0 sets no limit.
    speed_mask_multiplier: -1.0
    # Whether a limit is a percentage of the top speed, and not in m/s.
    speed_mask_is_percentage: true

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
    # The robot has arrived only within this many radians of the goal's heading. Unset: any, or 0.25 with a turning radius.
    # yaw_goal_tolerance: 0.25

    # --- Fields ---
    # Fields and costmap per second. 0: none.
    field_publish_frequency: 1.0
    # Cells between samples of a published field. 0: the least that gives at most 250,000.
    field_stride: 0
    # The local field reaches this many metres from the robot, up to 999 cells.
    local_field_radius: 3.0

    # --- Driving without Nav2's navigator ---
    # Whether to send each materially new path to the follow_path action.
    follow_path: false
    # The controller that follow_path is asked to use.
    controller_id: FollowPath
    # The goal checker that it is asked to use. Needed if the controller server has several.
    goal_checker_id: ""
    # Its progress checker, likewise.
    progress_checker_id: ""

    # --- Missions ---
    # A mission to carry out. Read once, at the start.
    mission_file: ""
    # Megabytes for the searches kept for a mission, waypoints and make_plan.
    mission_memory_mb: 256.0
