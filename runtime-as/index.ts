/** Everything that compiled code, or the library through `__name(...)`, can use. */
export { copyBytes, fillBytes, growArray, newArray, newBytes } from "./arrays";
export { allocate, allocateSlow, collectionWanted, heapTop, remember } from "./heap";
export { start } from "./program";
export { collect, collectFully, collectUnderStress } from "./collector/collect";
export { getOwn, ownCount, ownName, setOwn } from "./attributes/holders";
export { intern } from "./attributes/interned";
export { binding, findAttribute, findMethod, getInherited } from "./attributes/lookup";
export { include, includes, mixinAt, mixinCount } from "./attributes/mixins";
export { exit, finish, flush, write, writeLine } from "./output";
export {
  argumentAt,
  argumentCount,
  environmentAt,
  environmentCount,
  now,
  randomSeed,
  readLine,
  sleep,
} from "./process";
export { addTrace, freezeTrace, report, resetTrace, stackOverflow } from "./report/trace";
export { traceColumn, traceFile, traceLength, traceLine } from "./report/trace";
export { boxInt, boxWideInt, kindOf, unboxHeapInt, unboxInt } from "./values";
export { floatRemainder } from "./numbers/float-bits";
export { floatFault, floatFromDecimal } from "./numbers/float-parse";
export { floatToFixed, floatToString, floatToStyledString } from "./numbers/float-print";
export { intFault, intFromDigits, intToString, intToStyledString } from "./numbers/int-text";
export { builderAppend, builderAppendSlice, builderNew, builderText } from "./strings/builder";
export { stringLowercase, stringUppercase } from "./strings/case";
export { stringCharacter, stringCharacterAt, stringOffset } from "./strings/characters";
export { stringCompare, stringEqual, stringHasAt, stringHash } from "./strings/compare";
export { stringConcat } from "./strings/concat";
export { stringFind, stringFindEither } from "./strings/search";
export { stringRepeat, stringSlice } from "./strings/text";
export { stringTrim } from "./strings/trim";
export { bytesAreUtf8, stringFromBytes, stringFromBytesLossy, stringToBytes } from "./strings/utf8";
export { stringCodePoint, stringFromCodePoint } from "./strings/utf8";
export {
  mathAcos,
  mathAsin,
  mathAtan,
  mathCos,
  mathExp,
  mathLog,
  mathPower,
  mathPowerOfInt,
  mathSin,
  mathTan,
} from "./math";
export { closeDroppedFiles, fileClose, fileIsOpen, newFileHandle } from "./files/handles";
export { directoryMake, directoryRemove, fileOpen, fileRemove, linkRead, pathStatus } from "./files/paths";
export { grantedFolderName, isGrantedFolder } from "./files/paths";
export { bytesFind, fileVersion, forgetReadAhead, noteFileChange } from "./files/read-ahead";
export { directoryRead, fileCopy, fileRead, fileStatus, fileWrite } from "./files/transfer";
export { callService, putField } from "./services";
export { bridgeCall, bridgeGive, bridgeGiveText, bridgeHold, bridgeTake, bridgeTakeText } from "./embedding";
export { noteStarted, pathEnter, pathLeave, resume } from "./embedding";
export { recover } from "./session";
export { regexCompile, regexError, regexMatches, regexProperties, regexReplace, regexTest } from "./regex/regex";
export { regexCache } from "./regex/states";
export { isLowercaseLetter, isNumeral, isSpace, isUppercaseLetter } from "./unicode/classes";
