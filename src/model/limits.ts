const MIB = 1024 * 1024;

/** Each is far above real use, and keeps a refusal within a 1 GiB heap. */
export const LIMITS = {
  guideBytes: 64 * MIB,
  guideLines: 2_000_000,
  /** A lock, an asset, or one object of a repo. */
  readBytes: 256 * MIB,
  nesting: 100,
  steps: 50_000,
  commands: 500_000,
  /** One file or one command's output, as made by built-ins. */
  fileBytes: 64 * MIB,
  /** What is kept of a background command's output. */
  backgroundBytes: 4 * MIB,
  /** All that built-ins write in one replay. */
  writtenBytes: 256 * MIB,
  treeEntries: 500_000,
  pathDepth: 200,
  words: 100_000,
  /** Larger files go to the assets folder. */
  blockBytes: 64 * 1024,
} as const;
