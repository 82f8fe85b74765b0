import { testCorrectPrograms, testFuzzedPrograms, testSoundness } from "../support/check-suites.js";

testCorrectPrograms(1);
testSoundness(1000, 200);
testFuzzedPrograms(1, 30);
