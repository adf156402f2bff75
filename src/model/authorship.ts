// What `git commit --author`, `--date` and `--signoff` say.

export interface Authorship {
  /** `Name <email>`. */
  readonly person?: string;
  /** `seconds zone`. */
  readonly date?: string;
}

/** The parts of an author or a committer, as git writes them. */
export function splitIdentity(identity: string): Required<Authorship> {
  const end = identity.lastIndexOf('>') + 1;
  return { person: identity.slice(0, end), date: identity.slice(end + 1) };
}

/** The identity, with the parts that are stated in the place of its own. */
export function asStated(identity: string, stated?: Authorship): string {
  if (!stated?.person && !stated?.date) return identity;
  const own = splitIdentity(identity);
  return `${stated.person ?? own.person} ${stated.date ?? own.date}`;
}

const SIGN_OFF = 'Signed-off-by: ';
const TRAILER = /^[A-Za-z\d-]+[ \t]*:/;

/** Who signed the message off in its last line. */
export function signerOf(message: string): string | undefined {
  const last = message.slice(message.lastIndexOf('\n') + 1);
  return last.startsWith(SIGN_OFF) ? last.slice(SIGN_OFF.length) : undefined;
}

export function withoutSignOff(message: string): string {
  return signerOf(message) === undefined ? message : message.slice(0, message.lastIndexOf('\n') + 1).trimEnd();
}

/** As in git, the line joins a last paragraph of trailers, and is not repeated. */
export function signedOff(message: string, person: string): string {
  if (signerOf(message) === person) return message;
  const lines = (message.split('\n\n').slice(1).at(-1)?.split('\n') ?? []).filter((line) => !/^[\s#]/.test(line));
  const count = lines.filter((line) => TRAILER.test(line)).length;
  const needed = lines.some((line) => line.startsWith(SIGN_OFF)) ? lines.length / 4 : lines.length;
  return message + (message === '' ? '' : count > 0 && count >= needed ? '\n' : '\n\n') + SIGN_OFF + person;
}
