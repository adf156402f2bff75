#!/bin/sh
# Written by `repo-builder init --hook`. Skip it once with git's --no-verify.
config={{config}}
find_config_in() {
  for name in .repo-builderrc .config/repo-builderrc .config/.repo-builderrc repo-builder.config; do
    for ending in '' .json .yaml .yml .js .cjs .mjs; do
      [ -f "$1/$name$ending" ] && config=$1/$name$ending && return
    done
  done
  grep -Eqs '"repo-builder"[[:space:]]*:[[:space:]]*([{]|$)' "$1/package.json" && config=$1/package.json
}
# The config may have moved: look where it was, and from the user's folder up.
home=$(dirname -- "$config") here=./$GIT_PREFIX
until [ -f "$config" ] || find_config_in "${home%/.config}" || find_config_in "$here"; do
  # All branches and worktrees share this hook, also those that have no guide.
  [ "$here" = . ] && exit 0
  here=$(dirname "$here")
done
if [ -f {{program}} ]; then
  exec node {{program}} {{args}} --config "$config"
elif command -v repo-builder >/dev/null; then
  exec repo-builder {{args}} --config "$config"
fi
exec npx --no-install repo-builder {{args}} --config "$config"
