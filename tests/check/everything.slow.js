import { testCorrectPrograms, testFuzzedPrograms, testSoundness } from "../support/check-suites.js";

testCorrectPrograms(1);
testSoundness(1000, 500);
testFuzzedPrograms(1, 100);
