/** The imports from the JavaScript loader, which take their module's name from this file. See compiler/bridge.ts. */
export declare function take(): f64;
export declare function take_text(address: usize): void;
export declare function give(tag: i32, number: f64): i32;
export declare function give_text(address: usize, size: usize): void;
export declare function call(id: i32, count: i32): i32;
export declare function release(id: i32): void;
