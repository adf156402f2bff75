import { backendKind } from '../io/git/backends.js';
import { identitiesFor } from '../io/git/identity.js';
import { signedOff, signerOf, splitIdentity } from '../model/authorship.js';
import { groupBy } from '../model/groups.js';
import { subjectOf } from '../model/step.js';
import type { Project } from '../project/project.js';
import type { Setup } from './replay/machine.js';

/** A step that the lock has keeps its signer, so that `git commit -s` reads the same for all. The user signs the others. */
export function signersIn({ lock, repository, settings }: Project): Setup['signerFor'] {
  const steps = lock?.steps ?? [];
  let bySubject: ReadonlyMap<string, readonly { message: string }[]> | undefined;
  let user: string | undefined;
  return (message, at) => {
    bySubject ??= groupBy(steps, subjectOf);
    for (const step of [...steps.slice(at, at + 1), ...(bySubject.get(subjectOf({ message })) ?? [])]) {
      const signer = signerOf(step.message);
      if (signer !== undefined && signedOff(message, signer) === step.message) return signer;
    }
    user ??= splitIdentity(
      identitiesFor(settings.author, (repository?.backend ?? backendKind()).identities()).committer,
    ).person;
    return user;
  };
}
