#!/bin/bash
# `make bench`: measures each speed and memory goal beside its reference, and prints a Markdown table.
# lcdsim and its reference run in turns, and each figure is a median. It needs about 1 GB under $TMPDIR.
set -euo pipefail
top=$(cd "$(dirname "$0")/../.." && pwd) build=$PWD
lcdsim=$PWD/lcdsim generate=$PWD/tests/generate measure=$PWD/tests/bench/measure
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
export XDG_STATE_HOME=$work TERM=xterm-256color LC_ALL=C.UTF-8

"$generate" workload vcd 100000 >small.vcd
"$generate" workload vcd 1000000 >large.vcd
"$generate" workload vcd 10000000 >huge.vcd
"$generate" workload script 1000000 >large.lcd

# median FILE [COLUMN], of an odd number of lines.
median() { cut -d ' ' -f "${2:-1}" "$1" | sort -g | awk '{ sorted[NR] = $0 } END { print sorted[(NR + 1) / 2] }'; }
calc() { awk "BEGIN { printf \"$1\", $2 }"; }

# pair ROUNDS 'COMMAND' 'REFERENCE' sets ours and theirs, in seconds, and ratio, which is the median of the rounds' ratios.
pair() {
    local round
    rm -f ours theirs
    for ((round = 0; round < $1; round++)); do
        # shellcheck disable=SC2086 # lists of words
        "$measure" run $3 >>theirs && "$measure" run "$lcdsim" -b --strict $2 >>ours
    done
    paste -d ' ' ours theirs | awk '{ print $1 / $3 }' >ratios
    ours=$(median ours) theirs=$(median theirs) ratio=$(median ratios)
}

# row WORK GOAL MEASURED CONDITION
row() { echo "| $1 | $2 | $3 | $(calc %s "($4) ? \"yes\" : \"NO\"") |"; }
ms() { calc '%.*f ms' "($1 < 0.01), $1 * 1000"; }
against() { echo "$(ms "$ours") against $(ms "$theirs"): $(calc %.2f "$1") times"; }

echo '| Work | Goal | Measured | Met |'
echo '| --- | --- | --- | --- |'
pair 9 large.vcd 'md5sum large.vcd'
row 'VCD, 1,000,000 transfers' 'at most 1.25 times md5sum' "$(against "$ratio")" "$ratio <= 1.25"

if command -v sigrok-cli >/dev/null; then
    pair 5 small.vcd 'sigrok-cli -i small.vcd -I vcd -P parallel:clk=E:d0=D4:d1=D5:d2=D6:d3=D7:d4=RS:clock_edge=falling'
    row 'VCD, 100,000 transfers' 'at least 50 times faster than sigrok-cli' "$(against "1 / $ratio")" "$ratio <= 1 / 50"
else
    echo '| VCD, 100,000 transfers | at least 50 times faster than sigrok-cli | sigrok-cli is not installed | |'
fi

pair 15 large.lcd 'md5sum large.lcd'
row 'Script, 1,000,000 lines' 'at most 5 times md5sum' "$(against "$ratio")" "$ratio <= 5"
script=$ours

"$generate" workload hdl 4000000 >hdl.vcd
pair 5 hdl.vcd 'md5sum hdl.vcd'
row 'HDL dump of 300 MB, with no options' 'at most 0.75 times md5sum' "$(against "$ratio")" "$ratio <= 0.75"
rm hdl.vcd

"$generate" workload nets 1000 >nets.vcd
pair 9 nets.vcd 'md5sum nets.vcd'
row 'Dump of 9 MB, with 1,000 busy nets beside a named bus' 'at most 5 times md5sum' "$(against "$ratio")" "$ratio <= 5"
peak=$(median ours 2)
row 'Memory for that' 'under 16 MiB' "$(calc %.1f "$peak / 1024") MiB" "$peak < 16384"
"$generate" workload nets 10000 >more.vcd
pair 5 more.vcd "$lcdsim -b --strict nets.vcd"
growth="$ratio * $(wc -c <nets.vcd) / $(wc -c <more.vcd)"
row 'The same with 10,000 nets' 'at most 1.1 times the time for each byte' "$(ms "$ours"): $(calc %.2f "$growth") times" "$growth <= 1.1"
rm nets.vcd more.vcd

pair 41 /dev/null 'md5sum /dev/null'
row 'Start-up' 'at most 2.2 times md5sum /dev/null' "$(against "$ratio")" "$ratio <= 2.2"

if "$lcdsim" --version | grep -q libzip; then
    frames=$(for ((i = 0; i < 300; i++)); do printf 'c80 tframe_%d w99400 ' $i; done)
    "$generate" raw1 RS,,E,D4,D5,D6,D7 "n3 w5000 n3 w200 n3 n2 c28 c0C $frames" >logic-1-1
    printf '[device 1]\ncapturefile=logic-1\nsamplerate=1 MHz\nunitsize=1\n' >metadata
    printf 'probe%s\n' 3=D4 4=D5 5=D6 6=D7 7=E 8=RS >>metadata
    zip -q samples.sr metadata logic-1-1
    pair 9 samples.sr 'unzip -t samples.sr'
    row '.sr, 30 MB of samples' 'at most 1.5 times unzip -t' "$(against "$ratio")" "$ratio <= 1.5"
fi

pair 5 huge.vcd "$lcdsim -b --strict large.vcd"
row 'VCD, 10,000,000 transfers' 'at most 11 times the time of 1,000,000' "$(against "$ratio")" "$ratio <= 11"
peak=$(median ours 2)
row 'Memory for that, in batch mode' 'under 16 MiB' "$(calc %.1f "$peak / 1024") MiB" "$peak < 16384"

for question in seen wanted; do
    "$generate" workload script 10000 >short.lcd
    echo "why $question \"frble 293\"" >>short.lcd
    pair 5 short.lcd true
    row "why $question, 10,000 transfers" 'within 1 s' "$(ms "$ours")" "$ours <= 1"
done

if "$lcdsim" --version | grep -q simavr && command -v arduino-builder >/dev/null; then
    make -s -C "$build" tests/bench/bare >&2
    export XDG_CACHE_HOME=$work
    cp "$top"/examples/{counter.ino,hello.ino,lcd.h} .
    pair 1 counter.ino true
    first=$ours
    cp lcdsim/sketches/*/*.elf sketch.elf
    touch built
    pair 1 hello.ino true
    others=$(find lcdsim -name '*.o' -newer built ! -path '*/sketch/*' | wc -l)
    row 'A new sketch, once another has been built' 'only its own files are compiled' \
        "$others others; $(ms "$ours") against $(ms "$first") for the first" "$others == 0"
    pair 15 counter.ino "$lcdsim -b --strict sketch.elf"
    row 'An unchanged sketch' 'at most 1.3 times its ELF' "$(against "$ratio")" "$ratio <= 1.3"
    pair 3 '--for 10s sketch.elf' "$build/tests/bench/bare sketch.elf 10"
    row 'A sketch at 16 MHz, 10 s' 'at least 4 times real time' "$(ms "$ours"): $(calc %.1f "10 / $ours") times" "$ours <= 2.5"
    row 'The same' 'at most 1.25 times libsimavr alone' "$(against "$ratio")" "$ratio <= 1.25"
    read -r print input < <("$measure" moments counter.ino count)
    row 'Slowest of 100 times p NAME, in a run of ten minutes' 'within 200 ms' "$(ms "$print")" "$print <= 0.2"
    row 'Slowest of 100 keys pressed in its past, with the 300 ms that follow' 'within 200 ms' "$(ms "$input")" "$input <= 0.2"
    pair 5 '--for 10s hello.ino' true
    row 'A sketch that mostly waits, 10 s' 'at least 30 times real time' "$(ms "$ours"): $(calc %.1f "10 / $ours") times" "$ours <= 1 / 3"
    cp "$top/examples/lock.ino" .
    "$lcdsim" -b lock.ino >/dev/null 2>&1
    pair 5 '--for 10s --part=keypad,rows=6,7,8,9,columns=A1,A2,A3 --part ds3231 lock.ino' true
    row 'A sketch with a keypad and a clock, 10 s' 'at least 30 times real time' "$(ms "$ours"): $(calc %.1f "10 / $ours") times" "$ours <= 1 / 3"
    mkdir class
    echo 'expect row 1 "Hello, world"' >checks
    for ((i = 0; i < 30; i++)); do cp hello.ino "class/$i.ino"; done
    "$lcdsim" --mark checks class/?.ino >/dev/null
    rm -r lcdsim/sketches
    read -r theirs _ < <("$measure" run find class -name '*.ino' -exec "$lcdsim" --mark checks {} ';')
    rm -r lcdsim/sketches
    read -r ours _ < <("$measure" run "$lcdsim" --mark checks class/*.ino)
    row 'Marking 30 new sketches' 'at most 0.6 times one after another' "$(against "$ours / $theirs")" "$ours <= 0.6 * $theirs"
    panel() {
        avr-gcc -Os -mmcu=atmega328p "$@" -DSCAN=TIGHT "$top/tests/avr/panel.c" -o panel.elf
        avr-objcopy -O ihex panel.elf panel.hex
    }
    guessed() {
        panel "${@:2}"
        pair 5 panel.hex "$lcdsim -b --strict $given"
        row "$1" 'at most twice one run at 16 MHz with all of it given' "$(against "$ratio")" "$ratio <= 2"
    }
    panel -DF_CPU=16000000UL
    mv panel.hex given.hex
    given='--mcu atmega328p --clock 16 -m 16x2 --pins rs=PC0,e=PC1,d4=PD4,d5=PD5,d6=PD6,d7=PD7 given.hex'
    guessed 'A HEX file whose setup is all guessed, rightly at once' -DF_CPU=16000000UL
    guessed 'The same, with a wrong first guess of its module' -DF_CPU=16000000UL -DCOLUMNS=20 -DROWS=4
    guessed 'The same, with a wrong first guess of its clock' -DF_CPU=8000000UL
    avr-gcc -Os -mmcu=atmega328p -DSTORY=ENDLESS "$top/tests/avr/driver.c" -o endless.elf
    pair 1 '--for 10s endless.elf' true
    peak=$(median ours 2)
    pair 1 '--for 100s endless.elf' true
    row 'Memory for firmware that always writes, 10 s and 100 s' 'no growth' \
        "$(calc %.1f "$peak / 1024") and $(calc %.1f "$(median ours 2) / 1024") MiB" "$(median ours 2) < $peak + 512"
fi

if command -v python3 >/dev/null; then
    # The system's own Python. Another may start more slowly, which would flatter lcdsim.
    PATH=$(getconf PATH):$PATH
    cp "$top/examples/tally/display.py" .
    sed '/^while/,$d' "$top/examples/tally/main.py" >first.py
    cat first.py - >redraws.py <<'END'
while True:
    for row in 0, 1:
        lcd.move(0, row)
        lcd.text("%16d" % time.ticks_ms())
    time.sleep_ms(250 - time.ticks_ms() % 250)
END
    pair 5 '--for 60s redraws.py' true
    row 'Python that redraws both rows 4 times a second over I2C, 60 s' 'at least 20 times real time' \
        "$(ms "$ours"): $(calc %.1f "60 / $ours") times" "$ours <= 3"
    peak=$(median ours 2)
    pair 1 '--for 600s redraws.py' true
    row 'Memory for that, and for 600 s' 'no growth' \
        "$(calc %.1f "$peak / 1024") and $(calc %.1f "$(median ours 2) / 1024") MiB" "$(median ours 2) < $peak + 512"
    pair 15 first.py 'python3 -c pass'
    row 'Python: the first glass' 'at most 20 times python3 -c pass' "$(against "$ratio")" "$ratio <= 20"
fi

for file in large.lcd large.vcd; do
    kind=$([ $file = large.lcd ] && echo script || echo capture)
    read -r seek bytes < <("$measure" history $file)
    row "Slowest of 500 seeks, $kind of 1,000,000 transfers" 'under 10 ms' "$(ms "$seek")" "$seek < 0.01"
    row "History of that $kind" 'under 32 bytes a pulse' "$bytes bytes" "$bytes < 32"
done

for _ in 1 2 3; do "$measure" screen "$lcdsim" large.lcd; done >timings
column() { median timings "$1"; }
row 'Screen: first frame' 'within 50 ms' "$(ms "$(column 1)")" "$(column 1) <= 0.05"
row 'Screen: slowest of 20 keys' 'within 10 ms' "$(ms "$(column 2)")" "$(column 2) <= 0.01"
row 'Screen: continue through that script' 'within twice batch time' \
    "$(ms "$(column 3)"): $(calc %.1f "$(column 3) / $script") times" "$(column 3) <= 2 * $script"
row 'Screen: Ctrl-C in a long run' 'within 100 ms' "$(ms "$(column 4)")" "$(column 4) <= 0.1"
row 'Screen: wake-ups in 2 s of idling' 'none' "$(column 5)" "$(column 5) == 0"
