// A complete guide in two chapters, with patterns for its readers' refs.
import { Desk } from './desk.js';
import { swap } from './linked.js';

export const PATTERNS = { stepTags: 'step-{number}', chapterBranches: 'end-{chapter}' };

export const step = (name, more = '') =>
  `## ${name}\n\n\`\`\`text file=${name}.txt\n${name} text\n\`\`\`\n\nGIT: \`git add -A && git commit -m "${name}"${more}\`\n\n`;

/** Each tag and branch, with the subject of its commit. One that is not on main has a star. */
export function refsIn(desk, repo = 'repo') {
  const onMain = desk.bash('git rev-list refs/heads/main', repo);
  const lines = desk.bash(
    "git for-each-ref --format='%(refname:lstrip=2) %(objectname) %(subject)' refs/heads refs/tags",
    repo,
  );
  return Object.fromEntries(
    [...lines.matchAll(/^(\S+) (\S+) (.*)/gm)]
      .filter(([, name]) => name !== 'main')
      .map(([, name, id, subject]) => [name, subject + (onMain.includes(id) ? '' : '*')]),
  );
}

export const ALL = { 'end-ch1': 'Two', 'end-ch2': 'Three', 'step-1': 'One', 'step-2': 'Two', 'step-3': 'Three' };

export class ChapterDesk extends Desk {
  constructor(t, patterns = PATTERNS) {
    super(t, 'ch1.md');
    this.guide = step('One') + step('Two');
    this.write('book/ch2.md', step('Three'));
    this.patterns = patterns;
  }

  static async built(t, patterns) {
    const desk = new ChapterDesk(t, patterns);
    await desk.build();
    return desk;
  }

  set patterns(patterns) {
    this.config = { guide: 'ch*.md', repo: '../repo', ...patterns };
  }

  options(more) {
    return { cwd: this.path('book'), ...more };
  }

  edit(from, to) {
    this.guide = swap(this.guide, from, to);
  }

  /** Puts a fresh clone in the repo's place. */
  reclone() {
    this.bash('rm -rf origin && mv repo origin && git clone -q origin repo', '.');
  }

  async assertRefuses(t, message, more) {
    const before = this.snapshot();
    await t.throwsAsync(this.build(more), { message });
    t.deepEqual(this.snapshot(), before);
  }
}
