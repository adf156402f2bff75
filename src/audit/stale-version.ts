import { nameOf } from '../model/files/paths.js';
import { type AuditedGuide, type Found, partOf } from './guide.js';

const VERSION = String.raw`(\d+(?:\.\d+)*(?:-[\w.]+)?)(?=$|[\s"'])`;

/** Each kind of install command: how it starts, how it pins a name to a version, and its manifests. */
const INSTALLERS = (
  [
    [/\b(?:npm|yarn|pnpm|bun) (?:i|install|add) /, String.raw`(@?[\w./-]+)@[~^]?`, /^package\.json$/],
    [
      /\b(?:pip3?|pipenv|poetry|uv|pdm) (?:install|add) /,
      String.raw`([\w.-]+)(?:\[[\w,]+\])?(?:[=~]=|@\^?)`,
      /requirements.*\.txt$|^(pyproject\.toml|setup\.(py|cfg)|Pipfile)$/,
    ],
    [/\bcargo add /, String.raw`([\w-]+)@[=^~]?`, /^Cargo\.toml$/],
    [/\bgo get /, String.raw`([\w./-]+)@v`, /^go\.mod$/],
    [/\b(?:gem install|bundle add) /, String.raw`([\w-]+)(?::| (?:-v|--version)[ =]["']?(?:~> ?)?)`, /^Gemfile$/],
    [/\bcomposer require /, String.raw`([\w.-]+/[\w.-]+)[:=]["']?[~^]?`, /^composer\.json$/],
    [/\bdotnet add (?:\S+ )?package /, String.raw`([\w.]+) (?:-v|--version) `, /\.[cf]sproj$/],
  ] as const
).map(([start, pin, manifest]) => ({
  start,
  manifest,
  pin: new RegExp(String.raw`(?<=[\s"'])${pin}${VERSION}`, 'dg'),
}));

/** The version that a manifest's line gives this package. A mere bound, or a range that holds the pinned one, is `any`. */
function versionIn(line: string, name: string, pinned: string): string | undefined {
  const spelled = name.replace(/[-_.]/g, '[-_.]');
  const between = String.raw`(?:\[[\w,]+\])?["']?(?:[\s:,]*|\s*=\s*(?:\{.*version = )?| Version=)["']?`;
  const found = new RegExp(
    String.raw`(?<![\w./@-])${spelled}${between}\s*([<>]=?|[=~]=|~> ?|[~^v=])?\s*(\d+(?:\.\d+)*(?:-[\w.]+)?)`,
    'i',
  ).exec(line);
  if (!found) return undefined;
  const [, sign = '', version] = found;
  const fixedParts =
    sign === '^' && !version.startsWith('0') ? 1 : sign.startsWith('~') || sign === '^' ? 2 : undefined;
  const [own, other] = [pinned, version].map((one) => one.split('.').slice(0, fixedParts).join());
  const isInRange =
    fixedParts !== undefined && own === other && pinned.localeCompare(version, 'en', { numeric: true }) >= 0;
  return /^[<>]/.test(sign) || isInRange ? 'any' : version;
}

export function staleVersions(guide: AuditedGuide): Found[] {
  let installer: (typeof INSTALLERS)[number] | undefined;
  return guide.quotes.flatMap((quote, at) => {
    const goesOn = guide.quotes[at - 1]?.text.endsWith('\\');
    installer = INSTALLERS.find(({ start }) => start.test(quote.text)) ?? (goesOn ? installer : undefined);
    if (!installer || / (?:-g|--global)\b/.test(quote.text)) return [];
    if (
      quote.kind === 'inline' &&
      /\b(?:not|don.t|never|avoid|instead|old(?:er)?)\b/i.test(quote.file.lines[quote.span.line])
    )
      return [];
    const { pin, manifest } = installer;
    return [...quote.text.matchAll(pin)].flatMap(({ 1: name, 2: pinned, indices }): Found | [] => {
      const listed = guide.stepsAround(quote).flatMap((step) =>
        guide
          .pathsAt(step)
          .filter((path) => manifest.test(nameOf(path)))
          .flatMap((path) =>
            guide
              .linesAt(step, path)
              .flatMap((line) =>
                versionIn(line, name, pinned) ? { path, version: versionIn(line, name, pinned)! } : [],
              ),
          ),
      );
      const agrees = ({ version }: { version: string }): boolean =>
        version === 'any' || `${version}.`.startsWith(`${pinned}.`) || `${pinned}.`.startsWith(`${version}.`);
      if (listed.length === 0 || listed.some(agrees)) return [];
      const [{ path, version }] = listed;
      const asPinned = version.includes('-')
        ? version
        : version.split('.').slice(0, pinned.split('.').length).join('.');
      return {
        ...{ code: 'stale-version', subject: `${name} ${pinned}`, ...partOf(quote, indices![2][0], pinned) },
        message: `this command installs ${name} ${pinned}, but ${path} has ${version}`,
        replacement: listed.every((other) => other.version === version) ? asPinned : undefined,
      };
    });
  });
}
