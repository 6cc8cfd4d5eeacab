#!/bin/sh
# Builds C files into one image for the generic board, with debug files, in the current folder.
# It is `r3k build` of this checkout, with the test ROMs' headers in reach.
set -eu
[ $# -gt 0 ] || { echo "usage: $0 FILE.c..." >&2; exit 2; }
top=$(cd "$(dirname "$0")/../.." && pwd)
exec node "$top/dist/r3k.js" build -I "$top/runtime/include" -I "$top/test-roms/support" -- "$@"
