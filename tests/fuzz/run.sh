#!/bin/bash
# usage: tests/fuzz/run.sh LIMIT [TARGET]...
# Builds the fuzzer in build-fuzz/ and runs each target under ASan and UBSan, from a fixed seed.
# LIMIT is a libFuzzer option, such as -runs=2000 or -max_total_time=600. Needs clang and build/.
set -euo pipefail
top=$(cd "$(dirname "$0")/../.." && pwd)
limit=${1:?usage: run.sh LIMIT [TARGET]...}
shift
[ $# -gt 0 ] || set -- script font vcd csv sigrok i2c log spi elf hex avr diagram project
export LSAN_OPTIONS=suppressions=$top/tests/leaks:print_suppressions=0
work=$top/build-fuzz
generate=$top/build/tests/generate

make -s -C "$top/build" lcdsim tests/generate
mkdir -p "$work"
(cd "$work" && { [ -f Makefile ] || ../configure --quiet --disable-lto CC=clang \
    CFLAGS='-g -O1 -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all'; } &&
    make -s -j2 tests/fuzz/fuzz)

driver='w50000 n3 w5000 n3 w200 n3 n2 c28 c0C c01 w3000 tHello,_world s05 cC0 tagain'

seed() {
    case $1 in
    script)
        cp "$top"/scripts/{,faults/,lessons/}*.lcd .
        "$top/build/lcdsim" -b -e 'help all' | sed -n 's/^  \(.\{25\}\).*/\1/p' | split -l 6 - help-
        ;;
    font) head -n 40 "$top/fonts/a00.font" >a00 && printf 'alias \302\260 DF 43\n' >>a00 ;;
    vcd)
        "$generate" vcd RS,RW,E,D4,D5,D6,D7 "$driver" >named
        "$generate" vcd a,b,c,d,e1x,f,g "$driver" >unnamed
        "$top/build/lcdsim" -e 'power glitch' -e 'init' -e 'export vcd -' >exported
        "$top/build/lcdsim" -e 'init 4bit' -e 'wire d5 low' -e 'backlight rgb 1 2 3' -e 'print "a"' -e 'expect ac 01' \
            -e 'export vcd -' >miswired 2>/dev/null || true
        # shellcheck disable=SC2016 # VCD keywords
        printf '$timescale 1ps $end $scope module t $end $var wire 8 ab data[7:0] $end $var wire 1 ! rs $end
$var reg 1 " en $end $upscope $end $enddefinitions $end #0 $dumpvars bx ab x! 0" $end #9 b101 ab 1" #99 0" r1.5 q\n' >vector
        ;;
    csv)
        "$generate" saleae RS,RW,E,D4,D5,D6,D7 "$driver" >changes
        tr ',.' ';,' <changes >european
        printf 'Time[s], Data[Hex]\n0.0, 3\n0.1, 13\n0.2, 3\n' >word
        printf 'Time[s], E, Time[s], RS\n0.0, 0, 0.0, 1\n0.1, 1, , \n' >ragged
        printf '#Digilent WaveForms\n#Sample rate: 1e+06Hz\nTime (s),Data,E,RS\n0,h3,0,0\n1e-6,hX,1,0\n' >waveforms
        printf 'Time,E,RS\n2024-02-29T23:59:59.5+01:00,0,1\n2024-03-01T00:00:00Z,1,1\n' >dated
        "$generate" sigrok-csv RS,RW,E,D4,D5,D6,D7 'n3 n2' >sigrok
        ;;
    sigrok) printf '[global]\n[device 1]\ncapturefile=logic-1\nsamplerate=1 MHz\nprobe1=RS\nprobe2=lcd_E\nunitsize=1\n' >metadata ;;
    i2c) printf '\0N\3\60\3\64\3\60\3\64\3\60\3\64\3\40\3\44\3\40\3\362\3\366\0O\2\10\0N\3\362\3\111\3\115\3\111' >frames ;;
    log)
        printf '[0x40+0x00+0x00+]\n[0x40+0x09+0x1C+[0x41+0x18-]\n[0x7C+0x80+0x39+0x40+0x41+]\n[0xC4+0x84+0xFF+]\n' >pirate
        printf 'Time [s],Packet ID,Address,Data,Read/Write,ACK/NAK\n1.3,1,N,4,Write,ACK\n1.4,2,0x4E,0x30,Write,NAK\n' >one
        printf 'name,type,start_time,duration,ack,address,read,data\nI2C,address,0,8e-5,true,0x27,false,\nI2C,data,1,8e-5,true,,,0x34\n' >two
        ;;
    elf | hex | avr)
        avr-gcc -Os -gdwarf-4 -mmcu=atmega328p -DPOLLS=1 "$top/tests/avr/driver.c" -o elf
        [ "$1" != hex ] || avr-objcopy -O ihex elf hex
        [ "$1" != avr ] || avr-objcopy -O binary -R .eeprom elf flash
        [ "$1" = elf ] || rm elf
        # A sketch has C++, and a library's object to be found.
        if [ "$1" = elf ]; then
            rm -rf "$work/cache"
            XDG_CACHE_HOME=$work/cache "$top/build/lcdsim" -b --for 1ms "$top/examples/hello.ino" >/dev/null 2>&1
            cp "$work"/cache/lcdsim/sketches/*/*.elf sketch
        fi
        ;;
    diagram)
        printf '{"parts": [{"id": "u", "type": "wokwi-arduino-uno", "attrs": {"frequency": "8m"}}, {"id": "r", "type": "wokwi-resistor"},
{"id": "l", "type": "wokwi-lcd2004", "attrs": {"pins": "i2c", "i2cAddress": "0x3f"}}, {"id": "d", "type": "wokwi-dht22"},
{"id": "k", "type": "wokwi-membrane-keypad", "attrs": {"keys": ["1", "1"]}}, {"id": "b", "type": "wokwi-pushbutton", "attrs": {"label": "Go"}}],
"connections": [["l:SDA", "u:A4.2"], ["k:R1", "u:2"], ["k:C1", "r:1"], ["r:2", "u:3"], ["k:C2", "u:4"], ["b:1.l", "u:5"], ["b:2.r", "u:GND.1"],
["d:SDA", "u:6"]]}' >diagram
        ;;
    project)
        # shellcheck disable=SC2016 # make's variables
        printf 'HZ ?= 8000000\nCC = cc -mmcu=$(MCU) -DF_CPU=${HZ}UL\n[env:a]\nboard = uno\n<avrdevice>ATmega8<\n#ifndef F_CPU\n#define F_CPU (1e6)\n#endif\n#include "a.c"\n' >all
        ;;
    spi) printf '\140\144\140\144\140\144\140\40\44\40\22\26\22\102\106\102' >bytes ;;
    esac
}

failed=0
for target; do
    mkdir -p "$work/$target/corpus" "$work/$target/empty"
    (cd "$work/$target/corpus" && seed "$target")
    options=(-max_len=6000 "$limit")
    [ "$target" != elf ] || options=(-max_len=100000 "$limit")
    # Each of its tries runs a program.
    [ "$target" != avr ] || options=(-max_len=6000 "${limit/%-runs=2000/-runs=200}")
    # simavr keeps some memory for good.
    [[ $target != elf && $target != avr ]] || options+=(-detect_leaks=0)
    if (cd "$work/$target/empty" && HOME=$PWD XDG_STATE_HOME=$PWD FUZZ_TARGET=$target \
        "$work/tests/fuzz/fuzz" -seed=1 -timeout=30 -artifact_prefix=../ "${options[@]}" ../corpus) \
        </dev/null >"$work/$target/log" 2>&1; then
        echo "fuzz $target: $(tail -n 1 "$work/$target/log")"
    else
        tail -n 60 "$work/$target/log"
        echo "fuzz $target: FAILED; the input is in $work/$target"
        failed=1
    fi
done
exit $failed
