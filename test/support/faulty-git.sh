#!/bin/sh
# Stands on PATH as `git`, for faulty-git.js. Each run is named by its command and a count, such as update-ref.2.
PATH=${PATH#*:}
for command; do
  case $command in -* | *[=./]*) ;; *) break ;; esac
done
case $command in
  # These write nothing, so a fault in one equals a fault before the next that writes.
  cat-file | config | diff-* | for-each-ref | ls-* | rev-* | show-ref | symbolic-ref | var | '--version') exec git "$@" ;;
esac

set -C
count=1
until true 2>/dev/null >"$FAULT_RUNS/$command.$count"; do count=$((count + 1)); done
set +C

# A limit on file sizes stops the real git in the middle of a write: by a signal, or else by an error.
cut_off() (ulimit -c 0 && ulimit -f "$FAULT_BLOCKS" && exec git "$@")

if [ "$command.$count" = "$FAULT_AT" ]; then
  : >"$FAULT_RUNS/struck"
elif [ ! -e "$FAULT_RUNS/struck" ]; then
  exec git "$@"
fi
case $FAULT_KIND in
  killBefore) kill -KILL 0 ;;
  killInside) cut_off "$@"; kill -KILL 0 ;;
  killAfter) git "$@"; kill -KILL 0 ;;
  full) trap '' XFSZ; cut_off "$@" ;;
  readOnly) echo 'fatal: Read-only file system' >&2; exit 128 ;;
  death) exit 137 ;;
  *) exec git "$@" ;;
esac
