/** Every threshold that says how alike two things must be. Each is a share from 0 to 1, unless its name says words. */
export const LIKENESS = {
  // Lines of a complete guide, by edit distance. They decide what is refused, so released guides depend on them.
  /** An excerpt's line may be an edit of the file's. It is low, because a wrong guess only asks for more context. */
  editedLine: 0.6,
  /** The same for a line that is marked as new, which is evidence against an edit. */
  editedMarkedLine: 0.7,
  /** A line is another's new version, as after a change of one name or number. */
  nearCopy: 0.8,
  /** Each line of a body must be this close, where nothing else says that two blocks are one. */
  sameBody: 0.85,
  /** By tokens: a block's line shows a file's line, in spite of a diff's sign, a callout or other quotes. */
  shownLine: 0.5,

  // Steps and files, by their changed lines.
  /** A step is another one, rewritten. It is below a half, so that either half of a split commit finds it. */
  rewrittenStep: 0.35,
  /** Just below `rewrittenStep`, so that the same message alone pairs nothing. */
  sameMessageBonus: 0.3,
  /** A step lies within a larger one, as after a squash. */
  containedStep: 0.7,
  /** A new file continues a removed one. Git asks for a half, but a tutorial's files are short and change more. */
  renamedFile: 0.4,
  /** A block belongs to the step that has this much of its lines. Two steps cannot both have that much. */
  blockInStep: 0.6,

  // Finding a linked block in the repo. A score is the share of its words that a place has, less the differences.
  /** Of its three-word phrases, which a file needs to be compared at all. One changed word spoils three. */
  phrasesToCompare: 0.25,
  /** Of the phrases that the best file has. A file with fewer cannot win. */
  phrasesOfBest: 0.6,
  /** A block with no name is linked. Below this, look-alike functions win as often as the right one. */
  unnamedScore: 0.65,
  unnamedShare: 0.75,
  /** A name is evidence, so a named block needs less. */
  namedScore: 0.4,
  namedShare: 0.6,
  /** So is the file of the next linked block. It is weaker, so nearly all words must be there, in any arrangement. */
  besideNeighbourShare: 0.85,
  /** The code is surely the same: enough to overrule a block's name, or to say that a file had it already. */
  sureScore: 0.9,
  /** Among places that are not exact, a smaller lead is no evidence. */
  clearLead: 0.05,
  /** What it costs a place that is not exact to lie outside the steps of the blocks around. */
  outOfOrderCost: 0.12,
  /** In a tie, a file that fewer blocks show than this share of another's is an exercise or a leftover. */
  sideCopy: 0.3,
  /** Lines that a block shows in another order have no neighbours to vouch for them. */
  reorderedShare: 0.8,

  // Following a linked block.
  /** By words: a block is an edit of the one that stood between the same neighbours. */
  editedBlock: 0.3,
  /** The same for a block that stands elsewhere, which its place does not vouch for. */
  movedBlock: 0.6,
  /** By tokens: lines of a file are what has become of shown lines. */
  editedRange: 0.5,
  /** The same, where the lines above and below are still there. */
  editedRangeInPlace: 0.3,
  /** So many lines are indented alike that the others are slips, and no style. */
  sameIndentation: 0.8,

  // With fewer words, code is the same by chance.
  /** One line, or a block that a file has to the letter. */
  wordsOfLine: 3,
  /** Lines that a file has in another order. */
  wordsOfPart: 4,
  /** A block that a file has only nearly, or a copy that no link covers. */
  wordsOfBlock: 6,
  /** Code that is taken to have moved, or to stand only once in its file. */
  wordsOfMove: 8,
  /** Code that overrules a block's name. */
  wordsAgainstName: 12,

  // Audit.
  /** Of a line's new pairs of words. With fewer in the guide, a reader would not arrive at the line. */
  typedLine: 0.5,
  /** Of a file's lines. With more of them new, the step starts the file anew, as the next listing of a book does. */
  restartedFile: 0.8,
  /** Of a new file's lines. A guide that shows fewer does not mean readers to type the file. */
  typedFile: 0.8,
  /** Of the lines that steps add to shown files. A guide that shows fewer only quotes highlights. */
  typedGuide: 0.5,
  /** Of the lines that steps add, and of the files that they change. A guide with more inexact ones abridges on purpose. */
  inexactLines: 0.01,
} as const;
