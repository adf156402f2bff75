import { changesBetween } from '../../model/changes.js';
import { encodeText } from '../../model/files/raw-bytes.js';
import { LIMITS } from '../../model/limits.js';
import { counted, type Notice, Problem } from '../../model/problem.js';
import type { Tag } from '../../model/step.js';
import { Tree } from '../../model/tree.js';
import type { Config } from '../config/schema.js';
import type { NewCommit } from './backend.js';
import { identitiesFor } from './identity.js';
import type { WantedRefs } from './refs.js';
import type { Commit, Repository } from './repository.js';
import { tooDeep } from './tree-size.js';

export interface CommitDraft extends Omit<Commit, 'id'> {
  /** By default, whoever runs the command. */
  readonly committer?: string;
  /** The commit that this one is a rewrite of. */
  readonly replaces?: Commit;
}

export function isStandIn(id: string): boolean {
  return id.includes(':');
}

/** Commits and tags that are planned in memory, and then saved together. Until then each has a stand-in for its id. */
export class NewObjects {
  readonly author: string;
  readonly committer: string;
  private readonly signs: boolean;
  private readonly commits: (NewCommit & Pick<CommitDraft, 'replaces'>)[] = [];
  private readonly tags: { tag: Required<Tag>; commit: string }[] = [];
  private readonly ids = new Map<string, string>();

  /** With no repository, nothing can be saved. `person` is the config's author. */
  constructor(
    private readonly repository: Repository | undefined,
    person: Config['author'],
  ) {
    const { author, committer, signs } = identitiesFor(person, repository?.backend.identities());
    [this.author, this.committer, this.signs] = [author, committer, signs];
  }

  commit(draft: CommitDraft): string {
    const { tree, parent, otherParents = [], author, committer = this.committer, message, replaces } = draft;
    if (tree.loadedSize > LIMITS.treeEntries)
      throw new Problem(`a step is over the limit of ${LIMITS.treeEntries} files and folders`, {
        hint: 'Keep what is generated out of the commit, with a .gitignore.',
      });
    const parents = [parent ?? [], otherParents]
      .flat()
      .map((id) => (id.startsWith('commit:') ? Number(id.slice(7)) : id));
    const first = parent ?? otherParents.at(0);
    const before = first === undefined ? Tree.EMPTY : this.treeOf(first);
    const changes = changesBetween(before, tree);
    if (changes.some(({ path }) => path.length > LIMITS.pathDepth && path.split('/').length > LIMITS.pathDepth + 1))
      throw tooDeep();
    return `commit:${this.commits.push({ parents, tree, changes, author, committer, message, replaces }) - 1}`;
  }

  /** Of a planned commit, or one of the repo. */
  treeOf(commit: string): Tree {
    return (commit.startsWith('commit:') ? this.commits[Number(commit.slice(7))] : this.repository!.commit(commit))
      .tree;
  }

  /** What the tag's ref should hold. */
  tag({ name, message }: Tag, commit: string): string {
    return message === undefined ? commit : `tag:${this.tags.push({ tag: { name, message }, commit }) - 1}`;
  }

  /** Warnings where signed commits or tags are rewritten without a signature. */
  get warnings(): Notice[] {
    const count = this.signs ? 0 : this.commits.filter(({ replaces }) => replaces?.isSigned).length;
    const hint = 'To sign what build commits, set commit.gpgSign in git.';
    const tags = this.tags.map(({ tag }) => tag.name).filter((name) => this.repository?.isSignedTag(name));
    return [
      ...(count === 0 ? [] : [{ message: `${counted(count, 'rewritten commit')} lost a signature`, hint }]),
      ...tags.map((name) => ({
        message: `the tag ${name} lost its signature`,
        hint: 'Sign it again with git tag --sign --force.',
      })),
    ];
  }

  /** The old commits' ids, with the new ones that take their place. */
  private get rewritten(): Map<string, string> {
    return new Map(
      this.commits.flatMap(({ replaces }, at) => (replaces ? [[replaces.id, this.idOf(`commit:${at}`)]] : [])),
    );
  }

  /** Writes the objects and their notes, and moves no branch or tag. */
  save(): void {
    const repository = this.repository!;
    const { backend } = repository;
    const ids =
      this.commits.length > 0
        ? backend.writeCommits(this.commits, (blob) => repository.storedId(blob), this.signs)
        : [];
    ids.forEach((id, at) => this.ids.set(`commit:${at}`, id));
    this.tags.forEach(({ tag: { name, message }, commit }, at) => {
      const text = `object ${this.idOf(commit)}\ntype commit\ntag ${name}\ntagger ${this.committer}\n\n${message}${message && '\n'}`;
      this.ids.set(`tag:${at}`, backend.writeTag(encodeText(text)));
    });
    if (this.ids.size > 0) repository.objects.refresh();
    if ([...repository.refs.keys()].some((ref) => ref.startsWith('refs/notes/')))
      backend.copyNotes(this.rewritten, this.committer);
  }

  withRealIds(refs: WantedRefs): WantedRefs {
    return refs.map(([ref, id]) => [ref, id && this.idOf(id)]);
  }

  /** The real id for a stand-in, once it is saved. A real id stays as it is. */
  idOf(id: string): string {
    return this.ids.get(id) ?? id;
  }
}
