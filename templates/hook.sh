#!/bin/sh
# Written by `repo-builder init --hook`. Skip it once with git's --no-verify.
if [ -f {{program}} ]; then
  exec node {{program}} {{args}}
fi
exec npx --no-install repo-builder {{args}}
