import { showsUnnamedCode } from '../../guide/readings.js';
import { namesIn } from '../../io/files.js';
import type { Guide } from '../../model/guide.js';
import { counted, type Notice, showPlace } from '../../model/problem.js';
import type { Project } from '../../project/project.js';
import { requireRepoPath } from '../../project/settings.js';
import { rulesFor } from '../evaluate.js';
import { programOf } from '../replay/program.js';
import { adviceOn, undecidedIn } from '../replay/shell/permissions.js';

/** Whether the repo's folder holds something, though the guide has never been built. */
export function hasRepoOfItsOwn({ storedLock, settings, ownPaths }: Project): boolean {
  const own = new Set(['.git', ...ownPaths.map((path) => path.split('/')[0])]);
  return !storedLock && namesIn(requireRepoPath(settings)).some((name) => !own.has(name));
}

/** Names `link` where a third of the guide's code blocks name no file, or have one of these `notices`. */
export function adviceToLink(
  { settings }: Project,
  { readings }: Guide,
  notices: readonly Notice[],
): Notice | undefined {
  const troubled = new Set(notices.flatMap(({ place }) => (place ? [showPlace(place)] : [])));
  const code = readings.filter((block) => block.reading === 'file' || showsUnnamedCode(block));
  const { length } = code.filter(({ reading, place }) => reading !== 'file' || troubled.has(showPlace(place)));
  if (length < 2 || length < code.length / 3) return undefined;
  return {
    message: `${length} of ${counted(code.length, 'code block')} name no file or may be fragments, and the repo exists already`,
    hint: `If the guide only shows parts of that repo, tie the two together as they are: ${settings.commandLine('link')}`,
  };
}

/** The commands that would stop the build next, once its errors are fixed. */
export function permissionErrors(project: Project, guide: Guide): Notice[] {
  return undecidedIn(programOf(guide).actions, rulesFor(project))
    .map(adviceOn)
    .map((notice) => ({
      ...notice,
      message: `this command needs your permission: ${notice.message}`,
    }));
}
