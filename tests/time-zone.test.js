import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import test from "ava";
import { createZoneReader } from "../dist/tools/host/services/time-zone.js";

const NO_DATABASE = "/no/such/folder";
const seconds = (text) => Date.parse(text) / 1000;

function shown({ offset, abbreviation }) {
  const [hours, minutes] = [Math.abs(offset) / 3600, (Math.abs(offset) / 60) % 60].map(Math.trunc);
  return `${offset < 0 ? "-" : "+"}${String(hours * 100 + minutes).padStart(4, "0")} ${abbreviation}`;
}

const at = (setting, time, database) => shown(createZoneReader(database)(setting)(seconds(time)));

test("a rule changes the offset on the very second", (t) => {
  const rule = "CET-1CEST,M3.5.0,M10.5.0/3";
  t.is(at(rule, "2026-03-29T00:59:59Z"), "+0100 CET");
  t.is(at(rule, "2026-03-29T01:00:00Z"), "+0200 CEST");
  t.is(at(rule, "2026-10-25T00:59:59Z"), "+0200 CEST");
  t.is(at(rule, "2026-10-25T01:00:00Z"), "+0100 CET");
});

test("an empty or unknown setting, or a file that is no zone, is UTC", (t) => {
  for (const setting of ["", ":", "No/Where", "Asia", fileURLToPath(import.meta.url)]) {
    t.is(at(setting, "2026-07-01T00:00Z"), "+0000 UTC", setting);
  }
});

test("without the database, JavaScript's zones serve", (t) => {
  t.is(at("America/New_York", "2026-07-01T00:00Z", NO_DATABASE), "-0400 EDT");
  t.regex(at("Asia/Kolkata", "2026-07-01T00:00Z", NO_DATABASE), /^\+0530 /);
  t.is(at("UTC", "2026-07-01T00:00Z", NO_DATABASE), "+0000 UTC");
});

const hasOracle = process.platform === "linux" && existsSync("/usr/share/zoneinfo/Asia/Kolkata");

(hasOracle ? test : test.skip)("zones and rules agree with the C library", (t) => {
  const settings = [
    ...["UTC", "Asia/Kolkata", ":Europe/Dublin", "/usr/share/zoneinfo/America/St_Johns", "Australia/Lord_Howe"],
    ...["Africa/Casablanca", "America/Nuuk", "America/Santiago", "Asia/Kathmandu", "Etc/GMT+5", "EST5EDT"],
    ...["IST-5:30", "<-03>3", "NZST-12NZDT,M9.5.0,M4.1.0/3", "AAA3BBB1,J60/0,300/-1:30"],
  ];
  const times = ["2024-01-01T00:00Z", "2040-01-01T00:00Z"].flatMap((start) =>
    Array.from({ length: 1800 }, (_, step) => seconds(start) + step * 5 * 3600),
  );
  const input = times.map((time) => `@${time}`).join("\n");
  for (const TZ of settings) {
    const expected = execFileSync("date", ["-f", "-", "+%z %Z"], { input, env: { PATH: process.env.PATH, TZ } });
    t.deepEqual(times.map(createZoneReader()(TZ)).map(shown), expected.toString().trimEnd().split("\n"), TZ);
  }
});
