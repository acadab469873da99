# shellcheck shell=bash disable=SC2154
# What the tests of Python programs share.
# shellcheck source=tests/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/lib.sh"

# program [micropython|pi|circuitpython] writes main.py: five lines that make `lcd`, with the example's driver,
# and then standard input. So the first line from there is line 6.
program() {
    need python3
    sed '/^from machine/d' "$top/examples/tally/display.py" >display.py
    {
        printf 'import time\nfrom display import Display\n'
        case ${1:-micropython} in
        micropython) printf '%s\n' 'from machine import *' 'i2c = I2C(0, scl=Pin(1), sda=Pin(0), freq=100000)' \
            'lcd = Display(i2c, 0x27)' ;;
        pi) printf '%s\n' 'import smbus2, types, RPi.GPIO as GPIO' 'bus = smbus2.SMBus(1)' \
            'lcd = Display(types.SimpleNamespace(writeto=lambda at, data: bus.i2c_rdwr(smbus2.i2c_msg.write(at, data))), 0x27)' ;;
        circuitpython) printf '%s\n' 'import board' 'i2c = board.I2C(); i2c.try_lock()' 'lcd = Display(i2c, 0x27)' ;;
        esac
        cat
    } >main.py
}

# shows PLATFORM TEXT 'LINE | LINE' [ARG]... A right program must leave that text in the first row.
shows() {
    program "$1" <<<"${3// | /$'\n'}"
    report --strict main.py "${@:4}"
    row 1 "$2"
    exits 0
}

# crashes PLATFORM LINE TEXT 'LINE | LINE' [ARG]...
crashes() {
    program "$1" <<<"${4// | /$'\n'}"
    report main.py "${@:5}"
    exits 1
    faults firmware-crash
    has err "main.py:$2: error: "
    has err "$3"
}
