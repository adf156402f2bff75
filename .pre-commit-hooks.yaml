# The guide comes from the config, so the names of changed files are not passed.
- id: repo-builder
  name: repo-builder check
  description: Checks that the staged guide and its example repo agree.
  entry: repo-builder check --staged
  language: node
  pass_filenames: false
  always_run: true
- id: repo-builder-guide-only
  name: repo-builder check --guide-only
  description: Checks that the staged guide would build, with no repo at hand.
  entry: repo-builder check --staged --guide-only
  language: node
  pass_filenames: false
  always_run: true
