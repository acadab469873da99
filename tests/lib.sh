# shellcheck shell=bash disable=SC2034
# What the *.test files share. Each case runs in a subshell, in an empty folder, and prints a line of TAP.
: "${top:=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)}" "${builddir:=$top/build}"
export LC_ALL=C.UTF-8 PATH=$builddir:$builddir/tests:$PATH
unset NO_COLOR
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
number=0

# check NAME COMMAND...
check() {
    local name=${1//\#/} result
    shift
    number=$((number + 1))
    mkdir "$scratch/$number"
    (
        set -e
        cd "$scratch/$number"
        export HOME=$PWD XDG_STATE_HOME=$PWD/state
        "$@"
    ) >"$scratch/log" 2>&1 </dev/null
    result=$?
    case $result in
    0) echo "ok $number - $name" ;;
    77) echo "ok $number - $name # SKIP $(tail -n 1 "$scratch/log")" ;;
    *) echo "not ok $number - $name" && sed 's/^/# /' "$scratch/log" ;;
    esac
}

# Runs every function whose name starts with test_, and ends the file.
finish() {
    local name words
    for name in $(compgen -A function test_); do
        words=${name#test_}
        check "${words//_/ }" "$name"
    done
    echo "1..$number"
}

fail() {
    printf '%s\n' "$@"
    exit 1
}

skip() {
    echo "$1"
    exit 77
}

need() {
    local tool
    for tool; do command -v "$tool" >/dev/null || skip "$tool is not installed"; done
}

need_library() { lcdsim --version | grep -q "$1" || skip "built without $1"; }

is() { [ "$1" = "$2" ] || fail "wanted: $2" "found:  $1" "$(cat err 2>/dev/null)"; }
has() { grep -qF -- "$2" "$1" || fail "$1 lacks: $2" "$(cat "$1")"; }
lacks() { ! grep -qF -- "$2" "$1" || fail "$1 should not have: $2" "$(cat "$1")"; }

# run ARG... leaves the files out and err, and the variable status.
run() {
    status=0
    lcdsim "$@" >out 2>err || status=$?
    [ "$status" -le 2 ] || fail "lcdsim $* ended with $status" "$(cat err)"
}

exits() { is "exit $status" "exit $1"; }

# The same with --json. With no jq, the case is skipped.
report() {
    need jq
    run --json "$@"
}

# script 'LINE | LINE' [ARG]... reports on those lines, as t.lcd.
script() {
    printf '%s\n' "${1// | /$'\n'}" >t.lcd
    report "${@:2}" t.lcd
}

json() { jq -rc "$1" out; }
row() { is "$(json ".rows[$1 - 1]" | sed 's/ *$//')" "$2"; }
raised() { is "$(json '[.diagnostics[].id] | unique | join(" ")')" "$1"; }
faults() { is "$(json '[.diagnostics[] | select(.level != "note").id] | unique | join(" ")')" "$1"; }
state() { json '[.codes, .dots, .controllers, .time_ns, .transfers, .power, .backlight, .contrast, .module, .chip]'; }

# refused TEXT: the run ended with status 2, no output, and that in its message.
refused() {
    exits 2
    is "$(cat out)" ''
    has err "$1"
}

# cap_memory KIB. ASan and qemu reserve a great deal of address space, so under them there is no cap.
cap_memory() { [ -n "${SANITIZED:-}${EMULATED:-}" ] || ulimit -v "$1"; }

# Makes file modes bind root too, for the rest of the case.
drop_privileges() {
    need setpriv
    setpriv --bounding-set=-dac_override,-dac_read_search true || skip 'cannot give up privileges'
    # shellcheck disable=SC2317 # run() calls it
    lcdsim() { setpriv --bounding-set=-dac_override,-dac_read_search lcdsim "$@"; }
}

bundled() { lcdsim --list scripts | cut -d ' ' -f 1; }

# For tests/generate: channel names, and a right driver on four wires and on eight.
four=RS,RW,E,D4,D5,D6,D7
eight=$four,D0,D1,D2,D3
opening='w20000 n3 w5000 n3 w200 n3 n2 c28 c0C c01 w3000 c06'
text='tHello,_world cC0 tLine_two:_42'
driver="$opening $text"
driver8="b8 w20000 c30 w5000 c30 w200 c30 c38 c0C c01 w3000 c06 $text"

reads_right() {
    report "$@"
    exits 0
    row 1 'Hello, world'
    row 2 'Line two: 42'
    faults ''
}
