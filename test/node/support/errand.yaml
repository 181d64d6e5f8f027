places: { shelf: { x: 9, y: 1 }, dock: { x: 1, y: 2 } }
start: { at: dock, facts: ["!carrying", "!delivered"] }
goal: [delivered]
actions:
  - { name: pick, at: shelf, requires: ["!carrying"], effects: [carrying] }
  - { name: drop, at: dock, requires: [carrying], effects: ["!carrying", delivered] }
