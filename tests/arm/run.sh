#!/bin/bash
# usage: tests/arm/run.sh armhf|arm64
# Cross-builds the Debian package, and runs the batch tests on its program under qemu-user. It adds that architecture
# to the system's packages, so run it in a container or a chroot.
set -euo pipefail
top=$(cd "$(dirname "$0")/../.." && pwd)
case ${1:-} in
armhf) qemu='qemu-arm' ;;
arm64) qemu='qemu-aarch64' ;;
*) echo 'usage: tests/arm/run.sh armhf|arm64' >&2 && exit 2 ;;
esac
"$top/bootstrap" deb "$1"
"$top/bootstrap" packages qemu-user
# The programs that make the tests' inputs are this computer's own.
"$top/bootstrap" dev tests/docs/architecture.test

export builddir=$top/build-$1
rm -rf "$builddir"
dpkg-deb --extract "$top"/build-deb/lcdsim_*_"$1".deb "$builddir"
ln -s ../build-dev/{tests,examples} "$builddir"
printf '#!/bin/sh\nexec %s %q "$@"\n' "$(command -v "$qemu")" "$builddir/usr/bin/lcdsim" >"$builddir/lcdsim"
chmod +x "$builddir/lcdsim"

# The tests of the screen and of the library are left out.
export EMULATED=1
cd "$top/tests"
# shellcheck disable=SC2016 # the inner shell expands these
printf '%s\n' */*.test | grep -vE '^(docs|lesson|tui|unit)/' |
    xargs -P "$(nproc)" -n 1 sh -c '"./$0" >"$builddir/$(echo "$0" | tr / -).log"'
cat "$builddir"/*.log | awk '/^ok.*# SKIP/ { skipped++; next } /^ok/ { passed++; next } /^not ok/ { failed++ } !/^1\.\./ { print }
    END { print passed + 0 " passed, " failed + 0 " failed, " skipped + 0 " skipped"; exit failed || !passed }'
