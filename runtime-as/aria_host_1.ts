/** The imports from our own host, which take their module's name from this file. docs/hosts.md defines them. */
export declare function call_service(request: usize, size: usize): i32;
export declare function take_reply(address: usize): void;
