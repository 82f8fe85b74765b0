import { testCorrectPrograms, testSoundness } from "../support/check-suites.js";

testCorrectPrograms(25);
testSoundness(0, 30);
