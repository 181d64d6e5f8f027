// What the kernel asks of the TypeScript around it: see `SensingHost`.

export declare function noteChanges(count: i32): void;
export declare function reachesThreshold(cell: i32, channel: i32, level: i32, threshold: i32): i32;
export declare function judgeInCloud(x: f64, y: f64, z: f64, tallness: f64): f64;
export declare function missInCloud(x: f64, y: f64, z: f64): f64;
export declare function tallnessAt(cell: i32): f64;
