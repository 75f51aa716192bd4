// The JSON files are generated from texts/panel/.
import { session } from "./session";
import en from "./texts/en.json";
import ru from "./texts/ru.json";

export type Key = keyof typeof en;

const TEXTS: Record<typeof session.language, Record<Key, string>> = { en, ru };

export function t(key: Key, values: Record<string, string | number> = {}): string {
  return TEXTS[session.language][key].replace(/{(\w+)}/g, (_, name: string) =>
    String(values[name] ?? ""),
  );
}

export function formatNumber(value: number, digits = 6): string {
  return value.toLocaleString(session.language, {
    maximumSignificantDigits: digits,
    useGrouping: false,
  });
}

const formats = new Map<string, Intl.DateTimeFormat>();

/** `time` is in seconds since 1970, or in ISO form. */
export function formatTime(
  time: number | string,
  parts: Intl.DateTimeFormatOptions = { dateStyle: "medium", timeStyle: "short" },
): string {
  const options = { ...parts, timeZone: session.timeZone, hourCycle: "h23" as const };
  const key = JSON.stringify([session.locale, options]);
  const format = formats.get(key) ?? new Intl.DateTimeFormat(session.locale, options);
  formats.set(key, format);
  return format.format(new Date(typeof time === "number" ? time * 1000 : time));
}

export function formatDuration(minutes: number): string {
  const whole = Math.round(minutes);
  const parts = { hours: Math.floor(whole / 60), minutes: whole % 60 };
  return t(parts.hours ? "hours_and_minutes" : "minutes", parts);
}
