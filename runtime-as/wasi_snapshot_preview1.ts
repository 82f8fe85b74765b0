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
export declare function random_get(buffer: usize, size: usize): i32;
export declare function proc_exit(status: i32): void;

export declare function fd_prestat_get(descriptor: i32, status: usize): i32;
export declare function fd_prestat_dir_name(descriptor: i32, name: usize, size: usize): i32;
export declare function fd_close(descriptor: i32): i32;
export declare function fd_pread(descriptor: i32, vectors: usize, count: i32, position: i64, read: usize): i32;
export declare function fd_pwrite(descriptor: i32, vectors: usize, count: i32, position: i64, written: usize): i32;
export declare function fd_filestat_get(descriptor: i32, status: usize): i32;
export declare function fd_readdir(descriptor: i32, buffer: usize, size: usize, cookie: i64, used: usize): i32;
export declare function path_open(
  folder: i32,
  lookup: i32,
  path: usize,
  size: usize,
  openFlags: i32,
  rights: i64,
  inheritedRights: i64,
  descriptorFlags: i32,
  descriptor: usize,
): i32;
export declare function path_filestat_get(folder: i32, lookup: i32, path: usize, size: usize, status: usize): i32;
export declare function path_readlink(
  folder: i32,
  path: usize,
  size: usize,
  buffer: usize,
  capacity: usize,
  used: usize,
): i32;
export declare function path_create_directory(folder: i32, path: usize, size: usize): i32;
export declare function path_remove_directory(folder: i32, path: usize, size: usize): i32;
export declare function path_unlink_file(folder: i32, path: usize, size: usize): i32;
