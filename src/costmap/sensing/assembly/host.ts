// What the kernel asks of the TypeScript around it: see `SensingHost`. A mark is given as the index of its first double.

export declare function noteChanges(count: i32): void;
export declare function reachesThreshold(at: usize): i32;
export declare function judgeInCloud(at: usize): f64;
export declare function missInCloud(at: usize): f64;
export declare function tallnessAt(cell: i32): f64;
