# A mission for the demo's warehouse: `wayfront demo --mission`. docs/missions.md has the format.
#
# Shelf A is the better choice until the door in front of it shuts. Then the robot turns to shelf B, and since the
# wasted trip has used up its battery, it charges on the way.
places:
  dock: { x: 2.5, y: 3 }
  charger: { x: 2.5, y: 17 }
  shelf_a: { x: 23.5, y: 10, yaw: 0 }
  shelf_b: { x: 9, y: 16.4, yaw: -1.57 }
  dispatch: { x: 16, y: 2.5, yaw: -1.57 }

start:
  at: dock
  facts: ["!carrying", "!delivered", battery=50]

goal: [delivered]

# Points for each metre of travel cost.
drain: { battery: 1.1 }

# An action's cost is in metres of free floor, like travel.
actions:
  - { name: pick, at: shelf_a, requires: ["!carrying"], effects: [carrying], cost: 2 }
  - { name: pick, at: shelf_b, requires: ["!carrying"], effects: [carrying], cost: 8 }
  - { name: drop, at: dispatch, requires: [carrying], effects: ["!carrying", delivered] }
  - { name: charge, at: charger, effects: [battery=100], cost: 5 }
