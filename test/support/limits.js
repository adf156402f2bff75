// For each stated limit, an input just past it and the words of its refusal.
// Where reaching it takes many seconds, `scales` names the limit, and the input follows that limit's value.
import { LIMITS } from '../../dist/lib/model/limits.js';
import { fence, listing, marker, session } from './markdown.js';

const END = listing('z', 'z\n') + marker('End');
const times = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join('');
const script = (text) => fence('bash', text) + END;
const doubling = (count) => `echo 1234567 > a\n${'cat a a > b\nmv b a\n'.repeat(count)}`;
const guide = (text) => (desk) => (desk.guide = text());

/** A repo whose one commit has the tree that the script leaves in $tree. */
const repoOf = (makeTree) => (desk) =>
  desk.bash(
    `git init -q repo; cd repo; blob=$(echo x | git hash-object -w --stdin)
    ${makeTree}
    git update-ref HEAD $(git commit-tree -m Big $tree)`,
    '.',
  );

export const PAST_LIMITS = {
  'bytes in a guide': { make: guide(() => 'x'.repeat(LIMITS.guideBytes + 1)), says: /limit of 64 MiB/ },
  'lines in a guide': { make: guide(() => '\n'.repeat(LIMITS.guideLines + 1)), says: /limit of 2000000 lines/ },
  nesting: { make: guide(() => `${'> '.repeat(50_000)}${fence('js', '')}${END}`), says: /limit of 100/ },
  steps: {
    scales: 'steps',
    make: guide(() => script(times(LIMITS.steps + 1, (i) => `echo ${i} > a; git add a; git commit -m ${i}\n`))),
    says: /limit of 50000 steps/,
  },
  commands: {
    scales: 'commands',
    make: guide(() => script('pwd\n'.repeat(LIMITS.commands + 1))),
    says: /limit of 500000/,
  },
  'blocks to link': {
    scales: 'commands',
    command: 'link',
    make: (desk) => {
      desk.guide = '```\nx\n```\n'.repeat(LIMITS.commands + 1);
      desk.bash('git init -q repo; cd repo; echo x > a; git add a; git commit -qm Start', '.');
    },
    says: /limit of 5(00)?,000 blocks/,
  },
  'commands in a loop': {
    scales: 'commands',
    make: guide(() => script('for a in {1..1000}; do for b in {1..1000}; do pwd; done; done\n')),
    says: /limit of 500000/,
  },
  words: { make: guide(() => script(`touch ${'{a,b}'.repeat(40)}\n`)), says: /limit of 100000 words/ },
  'one file': { make: guide(() => script(doubling(60))), says: /64 MiB for one file/ },
  'one variable': { make: guide(() => script(`a=12345678\n${'a=$a$a\n'.repeat(60)}echo $a > a\n`)), says: /limit/ },
  'all files': {
    make: guide(() => script(doubling(21) + times(100, (i) => `cat a a > copy${i}\n`))),
    says: /256 MiB in all/,
  },
  'files in a project': {
    make: guide(() => script(`mkdir a; touch a/x\n${times(60, (i) => `cp -r a b; mv b a/${i}\n`)}`)),
    says: /limit of 500000 files/,
  },
  'files in a step': {
    scales: 'treeEntries',
    make: guide(() =>
      script(`for i in {1..${LIMITS.treeEntries / 1000 + 1}}; do mkdir $i; touch $i/{1..1000}; done\n`),
    ),
    says: /limit of 500000 files/,
  },
  'folders in a path': { make: guide(() => listing(`${'a/'.repeat(5000)}x`, '') + END), says: /limit of 200 folders/ },
  'folders moved into each other': {
    make: guide(() => script(`mkdir a; touch a/x\n${'mkdir b; mv a b; mv b a\n'.repeat(300)}`)),
    says: /limit of 200 folders/,
  },
  "a command's output": {
    make: (desk) => {
      desk.config = { commands: { yes: 'run' } };
      desk.guide = session('yes') + END;
    },
    says: /more than 64 MiB/,
  },
  'an asset': {
    make: (desk) => {
      desk.guide = `<!-- repo-builder: file=big asset=big -->\n\n${END}`;
      desk.bash(`mkdir guide.md.assets; dd of=guide.md.assets/big bs=1 count=0 seek=${LIMITS.readBytes + 1}`, 'book');
    },
    says: /limit of 256 MiB/,
  },
  'files in a commit': {
    command: 'sync',
    make: repoOf(`tree=$(printf '100644 blob %s\\tx\\n' $blob | git mktree)
      for level in 1 2 3 4 5 6 7 8 9; do tree=$(printf "040000 tree $tree\\t%s\\n" 0 1 2 3 4 5 6 7 8 9 | git mktree); done`),
    says: /limit of 500000 files/,
  },
  "folders in a commit's path": {
    command: 'sync',
    make: repoOf(`git update-index --add --cacheinfo 100644,$blob,${'a/'.repeat(300)}x; tree=$(git write-tree)`),
    says: /limit of 200 folders/,
  },
  'a file in a commit': {
    command: 'sync',
    make: repoOf(`blob=$(head -c ${LIMITS.readBytes + 100} /dev/zero | git hash-object -w --stdin)
      tree=$(printf '100644 blob %s\\tx\\n' $blob | git mktree)`),
    says: /limit of 256 MiB/,
  },
  'commits on a branch': {
    command: 'sync',
    make: (desk) => {
      const commit = 'commit refs/heads/main\ncommitter A <a@example.com> 1 +0000\ndata 1\nx\n';
      desk.write('stream', commit.repeat(LIMITS.steps + 1));
      // Without the padding, glibc shrinks and grows the heap for each object.
      desk.bash('git init -q repo; MALLOC_TOP_PAD_=4000000 git -C repo fast-import --quiet < stream', '.');
    },
    says: /limit of 50000 steps/,
  },
};
