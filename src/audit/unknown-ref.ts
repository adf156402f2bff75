import { distance } from 'fastest-levenshtein';
import type { Quote } from '../guide/quotes.js';
import { remotesIn } from '../io/git/location.js';
import { someOf } from '../model/problem.js';
import { type AuditedGuide, type Found, partOf } from './guide.js';
import { COMMIT_ID, type Fault, type History } from './history.js';

const GIT_COMMAND =
  /\bgit (checkout|switch|diff|show|log|reset|merge|rebase|cherry-pick|restore|clone|branch|tag) ([^&|;#]*)/dg;
/** After these, a command has the name of the branch or tag that it makes. */
const MAKES = /^(?:(?:checkout|switch) (?:.* )?(?:-[bBcCmM]|--create|--orphan)|(?:branch|tag)(?: -\w+)*) $/;
const REF = /(?<=^|\s|\.\.|--source=|--branch=)(?:origin\/|tags\/)?(\w[\w/-]*(?:\.[\w/-]+)*)(?=$|[\s~^:]|\.\.)/dg;

const LINES_OF_BLOCK = 10;

/** Whether one is a slip of the other, or a neighbour in a numbered series. */
function isAlike(name: string, known: string): boolean {
  const shapeOf = (ref: string): string =>
    ref
      .toLowerCase()
      .replace(/\d+/g, '0')
      .replace(/[-_./]/g, '');
  const wordsOf = (ref: string): string => shapeOf(ref).replace(/0/g, '');
  const numberOf = (ref: string): string | undefined => /^\D*\d+/.exec(ref)?.[0];
  return (
    shapeOf(name) === shapeOf(known) ||
    (numberOf(name) !== undefined && numberOf(name) === numberOf(known) && /[a-z]/.test(numberOf(name)!)) ||
    (wordsOf(name).length > 5 && distance(wordsOf(name), wordsOf(known)) <= 1)
  );
}

export function unknownRefs(guide: AuditedGuide, history: History): Found[] {
  const made = new Set<string>();
  const remotes = history.repository ? remotesIn(history.repository.location) : [];
  let elsewhere: Quote | undefined;
  // After a clone of another repo, the page's next commands are about that one.
  const own = guide.quotes.filter((quote) => {
    const address = /\bgit clone .*?(\S+[/:]\S+\/\S+)/
      .exec(quote.text)?.[1]
      .toLowerCase()
      .replace(/:(?!\/)/, '/')
      .replace(/\.git$/, '');
    if (address)
      elsewhere = remotes.length > 0 && !remotes.some((remote) => address.endsWith(remote)) ? quote : undefined;
    return elsewhere?.file !== quote.file || quote.span.line > elsewhere.span.line + LINES_OF_BLOCK;
  });
  const mentions = own.flatMap((quote) =>
    [...quote.text.matchAll(GIT_COMMAND)].flatMap(({ 1: command, 2: rest, indices }) =>
      [
        ...rest
          .replace(/ -- .*|(["']).*?\1/g, '\0')
          .split('\0')[0]
          .matchAll(REF),
      ].flatMap(({ 1: name, index, indices: inner }) => {
        const before = `${command} ${rest.slice(0, index)}`;
        if (MAKES.test(before)) made.add(name);
        const isRef = command !== 'clone' || /(?:-b |--branch[ =])$/.test(before);
        return isRef && !made.has(name) ? { name, ...partOf(quote, indices![2][0] + inner![1][0], name) } : [];
      }),
    ),
  );
  const known = [...history.names.keys()];
  const usesRepo = mentions.some(({ name }) => history.commitOf(name) && !/^(main|master)$/.test(name));
  const faultOf = (name: string): Fault | undefined => {
    if (history.names.has(name)) return undefined;
    // Other ids may be examples, or from the reader's own repo.
    if (COMMIT_ID.test(name)) return usesRepo ? history.faultOfCommit(name) : undefined;
    const alike = known.filter((other) => isAlike(name, other));
    if (alike.length === 0 || guide.steps.some(({ tree }) => tree.get(name))) return undefined;
    const plain = (ref: string): string => ref.toLowerCase().replace(/[-_]|(?<!\d)0+(?=\d)/g, '');
    const same = alike.filter((other) => plain(other) === plain(name));
    return {
      message: `the repo has no branch or tag ${name}, but it has ${someOf(same.length > 0 ? same : alike, 3)}`,
      replacement: same.length === 1 ? same[0] : undefined,
    };
  };
  return [
    ...mentions.flatMap((one) => (faultOf(one.name) ? { ...one, ...faultOf(one.name)! } : [])),
    ...history.misplaced(mentions),
  ].map(({ name, ...rest }): Found => ({ code: 'unknown-ref', subject: name, ...rest }));
}
