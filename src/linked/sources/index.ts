import type { Layout } from '../../model/link.js';
import { openBranches } from './branches.js';
import { openCommits } from './commits.js';
import { openFiles } from './files.js';
import { openFolders } from './folders.js';
import type { SourceSettings, StepSource } from './source.js';
import { openTags } from './tags.js';

export const SOURCES: Record<Layout, (settings: SourceSettings) => StepSource> = {
  commits: openCommits,
  tags: openTags,
  branches: openBranches,
  folders: openFolders,
  files: openFiles,
};
