/**
 * The local time zone, found as the C library finds it: `TZ` names a file of the zone database or spells out a POSIX
 * rule. JavaScript's own zones serve only where the database is missing, because they have few abbreviations, know no
 * rules, and do not follow a `TZ` that a program sets for itself.
 */
import { readFileSync, statSync } from "node:fs";
import { attempt } from "./machine.js";

export interface LocalTime {
  /** Seconds east of UTC. */
  readonly offset: number;
  readonly abbreviation: string;
}

/** Takes seconds since the Unix epoch. */
export type Zone = (time: number) => LocalTime;

const UTC: LocalTime = { offset: 0, abbreviation: "UTC" };
const HOUR = 3600;
const DAY = 24 * HOUR;

/** Gives the zone for a value of `TZ`, and remembers the latest. */
export function createZoneReader(database = "/usr/share/zoneinfo"): (setting: string | undefined) => Zone {
  let latest: { setting: string | undefined; zone: Zone } | undefined;
  return (setting) => {
    if (latest === undefined || latest.setting !== setting) {
      latest = { setting, zone: findZone(setting?.replace(/^:/, ""), database) ?? (() => UTC) };
    }
    return latest.zone;
  };
}

function findZone(name: string | undefined, database: string): Zone | undefined {
  if (name === "") return undefined;
  if (name === undefined) return fileZone("/etc/localtime") ?? engineZone(undefined);
  return fileZone(name.startsWith("/") ? name : `${database}/${name}`) ?? ruleZone(name) ?? engineZone(name);
}

function fileZone(path: string): Zone | undefined {
  return attempt(() => (statSync(path).isFile() ? parseZoneFile(readFileSync(path)) : undefined));
}

const HEADER_SIZE = 44;
const TYPE_SIZE = 6;

/** The TZif format. A block with 32-bit times is followed by one with 64-bit times, and then by a rule for later ones. */
function parseZoneFile(file: Buffer): Zone | undefined {
  if (file.toString("latin1", 0, 4) !== "TZif") return undefined;
  const { count, times, indices, types, names, end } = blockAt(file, blockAt(file, 0, 4).end, 8);
  const rule = ruleZone(file.toString("latin1", end).trim());

  function localTime(index: number): LocalTime {
    const type = types + index * TYPE_SIZE;
    const name = names + file[type + 5];
    return { offset: file.readInt32BE(type), abbreviation: file.toString("latin1", name, file.indexOf(0, name)) };
  }

  const initial = localTime(0);
  const changes = Array.from({ length: count }, (_, index) => ({
    start: Number(file.readBigInt64BE(times + index * 8)),
    local: localTime(file[indices + index]),
  }));
  return (time) => {
    const latest = changes.findLast(({ start }) => start <= time);
    return rule !== undefined && latest === changes.at(-1) ? rule(time) : (latest?.local ?? initial);
  };
}

type Block = Record<"count" | "times" | "indices" | "types" | "names" | "end", number>;

function blockAt(file: Buffer, header: number, timeSize: number): Block {
  const [universalFlags, standardFlags, leaps, count, typeCount, nameBytes] = [20, 24, 28, 32, 36, 40].map((field) =>
    file.readUInt32BE(header + field),
  );
  const times = header + HEADER_SIZE;
  const indices = times + count * timeSize;
  const types = indices + count;
  const names = types + typeCount * TYPE_SIZE;
  const end = names + nameBytes + leaps * (timeSize + 4) + standardFlags + universalFlags;
  return { count, times, indices, types, names, end };
}

const NAME = /([A-Za-z]{3,}|<[\w+-]+>)/.source;
const CLOCK = /([+-]?\d+(?::\d+){0,2})/.source;
const CHANGE = `,(M\\d+\\.\\d\\.\\d|J?\\d+)(?:/${CLOCK})?`;
const RULE = `^${NAME}${CLOCK}(?:${NAME}${CLOCK}?(?:${CHANGE}${CHANGE})?)?$`;

/** As in `CET-1CEST,M3.5.0,M10.5.0/3`. Offsets count westward, and the default dates are those of the United States. */
function ruleZone(text: string): Zone | undefined {
  const match: readonly (string | undefined)[] | null = text.match(RULE);
  if (match === null) return undefined;
  const [, name = "", west = "", summerName, summerWest] = match;
  const [firstDay = "M3.2.0", firstClock = "2", lastDay = "M11.1.0", lastClock = "2"] = match.slice(5);
  const named = (quoted: string, offset: number): LocalTime => ({ offset, abbreviation: quoted.replace(/[<>]/g, "") });
  const standard = named(name, 0 - secondsOf(west));
  if (summerName === undefined) return () => standard;
  const summer = named(summerName, summerWest === undefined ? standard.offset + HOUR : 0 - secondsOf(summerWest));
  return (time) => {
    const year = new Date(time * 1000).getUTCFullYear();
    const start = midnightOf(firstDay, year) + secondsOf(firstClock) - standard.offset;
    const end = midnightOf(lastDay, year) + secondsOf(lastClock) - summer.offset;
    const inSummer = start < end ? start <= time && time < end : start <= time || time < end;
    return inSummer ? summer : standard;
  };
}

function secondsOf(clock: string): number {
  const [hours, minutes = 0, seconds = 0] = clock.replace(/^[+-]/, "").split(":").map(Number);
  return (clock.startsWith("-") ? -1 : 1) * (hours * HOUR + minutes * 60 + seconds);
}

/** `Mm.w.d` is weekday d of week w (5 is the last) of month m. `Jn` counts from 1 and skips 29 February; `n` from 0. */
function midnightOf(day: string, year: number): number {
  const midnight = (month: number, date: number): number => Date.UTC(year, month - 1, date) / 1000;
  if (day.startsWith("J")) {
    const number = Number(day.slice(1));
    const daysBeforeMarch = 59;
    return number > daysBeforeMarch ? midnight(3, number - daysBeforeMarch) : midnight(1, number);
  }
  if (!day.startsWith("M")) return midnight(1, Number(day) + 1);
  const [month, week, weekday] = day.slice(1).split(".").map(Number);
  const firstDate = 1 + ((weekday - new Date(midnight(month, 1) * 1000).getUTCDay() + 7) % 7);
  const wanted = midnight(month, firstDate + (week - 1) * 7);
  return wanted < midnight(month + 1, 1) ? wanted : wanted - 7 * DAY;
}

function engineZone(timeZone: string | undefined): Zone | undefined {
  return attempt(() => {
    const [offsets, names] = (["longOffset", "short"] as const).map(
      (timeZoneName) => new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName }),
    );
    const zoneText = (format: Intl.DateTimeFormat, time: number): string =>
      format.formatToParts(time * 1000).find(({ type }) => type === "timeZoneName")?.value ?? "";
    return (time) => ({
      offset: secondsOf(zoneText(offsets, time).replace("GMT", "")),
      abbreviation: zoneText(names, time),
    });
  });
}
