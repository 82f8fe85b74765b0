import { testCorrectPrograms, testSoundness } from "../support/check-suites.js";

testCorrectPrograms(1);
testSoundness(1000, 1000);
