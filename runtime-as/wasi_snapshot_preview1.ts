/** The imports from WASI preview 1, which take their module's name from this file. A result is an error number. */
export declare function fd_write(descriptor: i32, vectors: usize, count: i32, written: usize): i32;
export declare function fd_read(descriptor: i32, vectors: usize, count: i32, read: usize): i32;
export declare function fd_fdstat_get(descriptor: i32, status: usize): i32;
export declare function args_sizes_get(count: usize, size: usize): i32;
export declare function args_get(pointers: usize, buffer: usize): i32;
export declare function environ_sizes_get(count: usize, size: usize): i32;
export declare function environ_get(pointers: usize, buffer: usize): i32;
export declare function clock_time_get(clock: i32, precision: u64, time: usize): i32;
export declare function poll_oneoff(subscriptions: usize, events: usize, count: i32, eventCount: usize): i32;
export declare function proc_exit(status: i32): void;
