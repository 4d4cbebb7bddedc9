#!/usr/bin/env bash
# Usage: exports.sh LIBRARY
# The library exports the header's functions and nothing else, and needs nothing unexpected.
set -euo pipefail
library=$1
header=$(dirname "$0")/../../include/imrep/imrep.h
export LC_ALL=C

refuse() {
  echo "$library $1" >&2
  exit 1
}

declared=$(${CC:-cc} -E -P "$header" | grep -oE 'imrep_\w+\(' | sed 's/($//' | sort)
exported=$(nm -D --defined-only --with-symbol-versions "$library" |
  awk '$2 != "A" { print (sub(/@@IMREP_[0-9.]+$/, "", $3) ? $3 : $3 " without a version") }')
diff <(echo "$declared") <(sort <<<"$exported") || refuse "does not export what the header declares"

dynamic=$(readelf -d "$library")
grep -q 'SONAME.*\[libimrep\.so\.1\]' <<<"$dynamic" || refuse "has the wrong SONAME"
expected='lib(lapack|blas|openblas|stdc\+\+|gcc_s|m|c|pthread|asan|ubsan|tsan)\.|ld-linux'
if grep NEEDED <<<"$dynamic" | grep -vE "$expected"; then
  refuse "has a new dependency"
fi
if ldd -r "$library" 2>&1 | grep -E 'undefined symbol|not found'; then
  refuse "has unresolved symbols"
fi
