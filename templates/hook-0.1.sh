#!/bin/sh
# Written by `repo-builder init --hook`. Skip it once with git's --no-verify.
config={{config}}
# All branches and worktrees share this hook, also those that have no guide.
[ -f "$config" ] || exit 0
if [ -f {{program}} ]; then
  exec node {{program}} {{args}} --config "$config"
elif command -v repo-builder >/dev/null; then
  exec repo-builder {{args}} --config "$config"
fi
exec npx --no-install repo-builder {{args}} --config "$config"
