#!/bin/sh
# usage: embed.sh SRCDIR FILE... > bundle_data.c
# Writes the table that src/script/bundle.h declares.
set -eu
srcdir=$1
shift

echo '#include "script/bundle.h"'
n=0
for file; do
    [ -r "$srcdir/$file" ] || { echo "embed.sh: cannot read $file" >&2; exit 1; }
    echo "static const unsigned char file${n}[] = {"
    od -An -v -tu1 "$srcdir/$file" | sed 's/[0-9][0-9]*/&,/g'
    echo '0};'
    n=$((n + 1))
done

echo 'const BundledFile bundled_files[] = {'
n=0
for file; do
    name=${file#*/}
    echo "{\"${file%%/*}\", \"${name%.*}\", \".${name##*.}\", (const char *)file$n},"
    n=$((n + 1))
done
echo '{0, 0, 0, 0}};'
