/** Everything that compiled code, or the library through `__name(...)`, can use. */
export { copyBytes, fillBytes, growArray, newArray, newBytes } from "./arrays";
export { allocate, allocateSlow, collectionWanted, heapTop, remember } from "./heap";
export { exit, finish, flush, write } from "./output";
export { boxWideInt, kindOf, unboxHeapInt } from "./values";
