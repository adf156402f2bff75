const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');
const [YEAR, DAY, MONTH] = ['(?<year>\\d{4})', '(?<day>\\d\\d?)', '(?<month>[a-z]{3})[a-z]*'];
const WEEKDAY = '(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?';
const TIME = '(?<hour>\\d\\d?):(?<minute>\\d\\d)(?::(?<second>\\d\\d)(?:\\.\\d+)?)?';
const ZONE = '(?: ?(?:Z|UTC|GMT|(?<sign>[+-])(?<hours>[01]\\d):?(?<minutes>[0-5]\\d)?))?';

const FORMATS = [
  '(?:@|(?=\\d{9}))(?<seconds>\\d{1,11})',
  `${YEAR}[-./](?<month>\\d\\d?)[-./]${DAY}(?:[T ]${TIME})?`,
  `${WEEKDAY}${DAY} ${MONTH} ${YEAR}(?: ${TIME})?`,
  `${WEEKDAY}${MONTH} ${DAY},? ${YEAR}(?: ${TIME})?`,
  `${WEEKDAY}${MONTH} ${DAY} ${TIME} ${YEAR}`,
].map((format) => new RegExp(`^${format}${ZONE}$`, 'i'));

/** A fixed date as git stores it: `seconds zone`. It is the same on every machine: UTC and midnight are the defaults. */
export function readGitDate(text: string): string | undefined {
  const written = text.trim().replace(/\s+/g, ' ');
  const found = FORMATS.map((format) => format.exec(written)?.groups).find(Boolean);
  if (!found) return undefined;
  const { sign = '+', hours = '00', minutes = '00' } = found;
  const zone = sign + hours + minutes;
  if (found.seconds) return `${Number(found.seconds)} ${zone}`;
  const month = Number(found.month) || MONTHS.indexOf(found.month.toLowerCase()) + 1;
  const [mm, dd, h, m, s] = [month, found.day, found.hour, found.minute, found.second].map((part = 0) =>
    String(part).padStart(2, '0'),
  );
  const time = Date.parse(`${found.year}-${mm}-${dd}T${h}:${m}:${s}${sign}${hours}:${minutes}`);
  const isDay = new Date(`${found.year}-${mm}-${dd}`).getUTCDate() === Number(dd);
  return isDay && time >= 0 ? `${time / 1000} ${zone}` : undefined;
}
