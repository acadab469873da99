ACLOCAL_AMFLAGS = -I build-aux
AM_CPPFLAGS = -I$(srcdir)/src $(LIBZIP_CFLAGS) $(ZLIB_CFLAGS) $(LIBPNG_CFLAGS) $(SIMAVR_CFLAGS) $(JANSSON_CFLAGS)
AM_CFLAGS = $(PROJECT_CFLAGS) $(LTO_CFLAGS)
ARFLAGS = cr
# Each object is compiled once, for the program and for both forms of the library.
AM_LIBTOOLFLAGS = --tag=disable-static
LDADD = libprogram.la

bin_PROGRAMS = lcdsim
lcdsim_SOURCES = src/main.c \
	src/cli/batch.c src/cli/batch.h src/cli/mark.c src/cli/mark.h src/cli/options.c src/cli/options.h \
	src/cli/progress.h src/cli/workers.c src/cli/workers.h \
	src/tui/abilities.c src/tui/abilities.h src/tui/actions.c src/tui/editor.c src/tui/editor.h \
	src/tui/images.c src/tui/images.h src/tui/keyboard.c src/tui/keyboard.h src/tui/log.c src/tui/log.h \
	src/tui/paint.c src/tui/paint.h src/tui/panes.c src/tui/parts.c src/tui/present.c src/tui/prompt.c \
	src/tui/prompt.h src/tui/screen.c src/tui/screen.h src/tui/terminal.c src/tui/terminal.h src/tui/top.c \
	src/tui/tui.c src/tui/tui.h
lcdsim_LDADD = $(LDADD) $(TERMINAL_LIBS)

# All that needs neither a terminal nor simavr.
noinst_LTLIBRARIES = libcore.la libprogram.la
libcore_la_LIBADD = $(ZLIB_LIBS) $(LIBPNG_LIBS)
libcore_la_SOURCES = \
	src/base/buffer.c src/base/buffer.h src/base/endian.h src/base/gunzip.c src/base/gunzip.h src/base/hints.h \
	src/base/label.c src/base/label.h src/base/outfile.c src/base/outfile.h src/base/path.c src/base/path.h \
	src/base/reader.c src/base/reader.h src/base/snapshot.c src/base/snapshot.h src/base/span.c \
	src/base/span.h src/base/state.c src/base/state.h src/base/strings.c src/base/strings.h src/base/text.c \
	src/base/text.h src/base/utf8.c src/base/utf8.h src/base/wait.c src/base/wait.h src/base/words.c \
	src/base/words.h \
	src/lcd/board.c src/lcd/board.h src/lcd/chip.c src/lcd/chip.h src/lcd/controller.c src/lcd/controller.h \
	src/lcd/glass.c src/lcd/glass.h src/lcd/harness.c src/lcd/harness.h src/lcd/instruction.c \
	src/lcd/instruction.h src/lcd/module.c src/lcd/module.h src/lcd/rom.c src/lcd/rom.h src/lcd/st7032.c \
	src/lcd/ws0010.c \
	src/adapter/adapter.c src/adapter/adapter.h src/adapter/backpack.c src/adapter/backpack.h \
	src/adapter/bus.c src/adapter/bus.h src/adapter/light.c src/adapter/light.h src/adapter/mcp.c \
	src/adapter/serial.c src/adapter/serial.h \
	src/traffic/alphabets.c src/traffic/alphabets.h src/traffic/foreign.c src/traffic/foreign.h \
	src/traffic/reading.c src/traffic/reading.h src/traffic/repair.c src/traffic/repair.h \
	src/traffic/surprise.c src/traffic/surprise.h \
	src/check/blame.c src/check/bus.c src/check/busy.c src/check/catalog.c src/check/catalog.h \
	src/check/cause.c src/check/checker.c src/check/checker.h src/check/checks.h src/check/content.c \
	src/check/cure.c src/check/cure.h src/check/diag.c src/check/diag.h src/check/diag_set.c \
	src/check/diag_set.h src/check/encoding.c src/check/family.c src/check/glyphs.c src/check/instructions.c \
	src/check/probes.h src/check/protocol.c src/check/recovery.c src/check/site.c src/check/site.h \
	src/check/size.c src/check/state.c src/check/state.h src/check/text.c src/check/texts.c src/check/texts.h \
	src/tape/program.c src/tape/program.h \
	src/script/arduino.c src/script/bench.c src/script/bundle.c src/script/bundle.h src/script/checks.c \
	src/script/compile.c src/script/compile.h src/script/font.c src/script/font.h src/script/glyph.c \
	src/script/hardware.c src/script/lessons.c src/script/lexer.c src/script/lexer.h src/script/literals.c \
	src/script/literals.h src/script/lookup.c src/script/pulses.c src/script/shelf.c src/script/shelf.h \
	src/script/transfers.c src/script/values.c src/script/values.h src/script/verbs.h \
	src/wiring/buses.c src/wiring/choice.c src/wiring/choice.h src/wiring/clues.c src/wiring/clues.h \
	src/wiring/edge_samples.c src/wiring/edge_samples.h src/wiring/expander.c src/wiring/names.c \
	src/wiring/names.h src/wiring/pin_names.c src/wiring/pin_names.h src/wiring/recorder.c \
	src/wiring/recorder.h src/wiring/search.c src/wiring/search.h src/wiring/survey.c src/wiring/survey.h \
	src/wiring/traffic.c src/wiring/traffic.h src/wiring/waves.c src/wiring/waves.h src/wiring/wiring.c \
	src/wiring/wiring.h \
	src/capture/adapted.c src/capture/capture.c src/capture/capture.h src/capture/cells.c src/capture/cells.h \
	src/capture/csv.c src/capture/directives.c src/capture/edges.h src/capture/formats.h src/capture/i2c_log.c \
	src/capture/options.c src/capture/options.h src/capture/preamble.c src/capture/preamble.h \
	src/capture/sigrok.c src/capture/table.c src/capture/table.h src/capture/vcd.c src/capture/vcd.h \
	src/capture/vcd_header.c src/capture/vcd_signals.c src/capture/zip.c src/capture/zip.h \
	src/sim/expect.c src/sim/expect.h src/sim/host.c src/sim/host.h src/sim/host_state.h src/sim/machine.c \
	src/sim/machine.h src/sim/routines.c src/sim/serial.c \
	src/sketch/advice.c src/sketch/advice.h src/sketch/platformio.c src/sketch/platformio.h \
	src/sketch/project.c src/sketch/project.h src/sketch/source.c src/sketch/source.h \
	src/sketch/python_folder.c src/sketch/python_folder.h \
	src/debug/breakpoints.c src/debug/breakpoints.h src/debug/catches.c src/debug/catches.h \
	src/debug/debugger.c src/debug/debugger.h src/debug/feed.c src/debug/feed.h src/debug/pulses.c \
	src/debug/pulses.h src/debug/rerun.c src/debug/rerun.h src/debug/timeline.c src/debug/timeline.h \
	src/debug/settle.c src/debug/settle.h \
	src/view/bench_lines.c src/view/bench_lines.h src/view/bus_view.c src/view/describe.c src/view/describe.h \
	src/view/dots.c src/view/dots.h src/view/dots_layout.c src/view/lecture.c src/view/lecture.h \
	src/view/listing.c src/view/picture.c src/view/picture.h src/view/registers.c src/view/setup.c \
	src/view/setup.h src/view/source.c src/view/trainer.c src/view/trainer.h src/view/views.c src/view/views.h \
	src/advise/coach.c src/advise/coach.h src/advise/comparison.c src/advise/comparison.h src/advise/explain.c \
	src/advise/explain.h src/advise/fates.c src/advise/fates.h src/advise/given.c src/advise/given.h \
	src/advise/moments.c src/advise/origin.c src/advise/origin.h src/advise/quote.c src/advise/quote.h \
	src/advise/ranking.c src/advise/ranking.h src/advise/sight.c src/advise/sight.h src/advise/suspects.c \
	src/advise/suspects.h src/advise/suspects_text.c src/advise/transfer_log.c src/advise/transfer_log.h \
	src/advise/unsent.c src/advise/wanted.c src/advise/wanted.h src/advise/why.c src/advise/why.h \
	src/export/export.h src/export/json.c src/export/json.h src/export/lines.c src/export/lines.h \
	src/export/picture.c src/export/script.c src/export/table.c src/export/transfers.c src/export/vcd.c \
	src/console/announce.c src/console/breaks.c src/console/commands.c src/console/completion.c \
	src/console/console.c src/console/console.h src/console/diagnosing.c src/console/editing.c \
	src/console/explaining.c src/console/files.c src/console/firmware.c src/console/frontend.h \
	src/console/handlers.h src/console/help.c src/console/loading.c src/console/looking.c src/console/parts.c \
	src/console/queries.c src/console/reloading.c src/console/replaying.c src/console/settings.h \
	src/console/source.c src/console/stepping.c src/console/stopping.c src/console/tasks.c \
	src/console/tutorial.c src/console/typing.c src/console/variables.c src/console/verdicts.c \
	src/console/verdicts.h src/console/why.c
nodist_libcore_la_SOURCES = bundle_data.c

# That, and what only programs have. The tests link it too.
libprogram_la_LIBADD = libcore.la $(SIMAVR_LIBS) $(JANSSON_LIBS)
libprogram_la_SOURCES = src/base/exhausted.c \
	src/runner/device.c src/runner/device.h src/runner/hooks.h src/runner/look.c src/runner/look.h \
	src/runner/pinout.c src/runner/pinout.h src/runner/runner.h src/runner/setup.h src/runner/sites.c \
	src/runner/sites.h src/runner/target.h \
	src/mcu/boards.c src/mcu/model.c src/mcu/model.h \
	src/part/activity.c src/part/activity.h src/part/button.c src/part/dht.c src/part/ds18b20.c \
	src/part/encoder.c src/part/keypad.c src/part/keypad.h src/part/part.c src/part/part.h \
	src/part/registers.c src/part/rtc.c src/part/scan.c src/part/set.c src/part/set.h src/part/sonar.c \
	src/part/wired.c src/part/wired.h \
	src/sketch/build.c src/sketch/build.h src/sketch/cache.c src/sketch/cache.h src/sketch/child.c \
	src/sketch/child.h src/sketch/digest.c src/sketch/digest.h src/sketch/failure.c src/sketch/failure.h \
	src/sketch/folder.c src/sketch/folder.h src/sketch/libraries.c src/sketch/libraries.h src/sketch/places.c \
	src/sketch/places.h src/sketch/stage.c src/sketch/stage.h src/sketch/stand_ins.c src/sketch/stand_ins.h \
	src/project/circuit.c src/project/circuit.h src/project/diagram.c src/project/diagram.h \
	src/project/stated.c src/project/stated.h \
	src/avr/avr.h \
	src/python/buses.c src/python/interpreter.c src/python/interpreter.h src/python/journal.c \
	src/python/journal.h src/python/program.h src/python/python.h src/python/record.c src/python/record.h \
	src/python/run.h src/python/runner.c src/python/source.c src/python/spool.c src/python/spool.h \
	src/python/target.c src/python/values.c \
	src/firmware/any_backpack.c src/firmware/any_backpack.h src/firmware/breadboard.c \
	src/firmware/breadboard.h src/firmware/discovery.c src/firmware/discovery.h src/firmware/firmware.c \
	src/firmware/firmware.h src/firmware/inputs.c src/firmware/inspect.c src/firmware/inspect.h \
	src/firmware/keys.c src/firmware/keys.h src/firmware/live.c src/firmware/live.h src/firmware/monitor.c \
	src/firmware/monitor.h src/firmware/open_inputs.c src/firmware/open_inputs.h src/firmware/opening.c \
	src/firmware/parts.c src/firmware/past.c src/firmware/past.h src/firmware/pins.c src/firmware/pins.h \
	src/firmware/printout.c src/firmware/printout.h src/firmware/record.c src/firmware/rig.c \
	src/firmware/rig.h src/firmware/rivals.c src/firmware/rivals.h src/firmware/silence.c src/firmware/state.h \
	src/firmware/study.c src/firmware/study.h src/firmware/trial.c src/firmware/trial.h \
	src/firmware/unanswered.c src/firmware/unanswered.h src/firmware/wires.c src/firmware/wires.h
if HAVE_SIMAVR
libprogram_la_SOURCES += \
	src/mcu/adc.c src/mcu/calls.c src/mcu/clock.c src/mcu/core.h src/mcu/edges.c src/mcu/eeprom.c \
	src/mcu/flow.c src/mcu/flow.h src/mcu/formats.c src/mcu/heap.c src/mcu/hex.c src/mcu/identify.c \
	src/mcu/image.c src/mcu/image.h src/mcu/interrupts.c src/mcu/lanes.c src/mcu/lanes.h src/mcu/mcu.c \
	src/mcu/mcu.h src/mcu/opcodes.h src/mcu/ports.c src/mcu/reads.c src/mcu/registers.c src/mcu/round.c \
	src/mcu/skip.c src/mcu/spi.c src/mcu/timers.c src/mcu/twi.c src/mcu/uart.c src/mcu/waits.c \
	src/mcu/watchdog.c \
	src/symbols/arrivals.c src/symbols/arrivals.h src/symbols/code_map.c src/symbols/code_map.h \
	src/symbols/delays.c src/symbols/delays.h src/symbols/effects.c src/symbols/effects.h \
	src/symbols/expression.c src/symbols/expression.h src/symbols/library_calls.c src/symbols/library_calls.h \
	src/symbols/location.c src/symbols/location.h src/symbols/marks.c src/symbols/merges.c \
	src/symbols/merges.h src/symbols/misuse.c src/symbols/misuse.h src/symbols/outline.c src/symbols/outline.h \
	src/symbols/owner.c src/symbols/owner.h src/symbols/tokens.c src/symbols/tokens.h src/symbols/value.c \
	src/symbols/value.h src/symbols/value_print.c src/symbols/variables.c src/symbols/variables.h \
	src/avr/library_config.c src/avr/lines.c src/avr/lines.h src/avr/runner.c src/avr/state.h src/avr/target.c \
	src/avr/traps.c src/avr/values.c
else
libprogram_la_SOURCES += src/avr/absent.c
endif

lib_LTLIBRARIES = liblcdsim.la
liblcdsim_la_SOURCES = src/lib/lcdsim.c src/firmware/absent.c
liblcdsim_la_LIBADD = libcore.la
liblcdsim_la_LDFLAGS = -version-info 0:0:0 -no-undefined
liblcdsim_la_LIBTOOLFLAGS =
include_HEADERS = src/lib/lcdsim.h
pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = lcdsim.pc

# An archive cannot hide names that its members share. So where the tools allow it, the installed one has a single
# member, in which only the lcdsim_ names are left to collide with a driver's.
install-exec-hook:
	@archive='$(DESTDIR)$(libdir)/liblcdsim.a'; whole='$(DESTDIR)$(libdir)/liblcdsim.o'; \
	if [ -f "$$archive" ] && $(CC) $(CFLAGS) $(LTO_CFLAGS) $(PRELINK_FLAGS) -fPIC -r -nostdlib -o "$$whole" \
		-Wl,--whole-archive "$$archive" && $(OBJCOPY) --wildcard --keep-global-symbol='lcdsim_*' "$$whole"; then \
		rm "$$archive" && $(AR) crs "$$archive" "$$whole"; \
	fi; rm -f "$$whole"

# These are compiled in, and installed as well for people to read and copy.
nobase_dist_pkgdata_DATA = \
	fonts/a00.font fonts/a02.font fonts/cyrillic.font fonts/splc780d.font fonts/st7032.font \
	fonts/ws0010-0.font fonts/ws0010-1.font fonts/ws0010-2.font fonts/ws0010-3.font \
	stand-ins/LCD.h stand-ins/LiquidCrystal.h stand-ins/Servo.cpp stand-ins/Servo.h stand-ins/StandIn.h \
	stand-ins/StandInBackpack.h stand-ins/StandInWire.cpp stand-ins/StandInWire.h \
	stand-ins/later/LiquidCrystal_I2C.h stand-ins/manager/LiquidCrystal_I2C.h stand-ins/new/LiquidCrystal_I2C.h \
	stand-ins/python/RPi/GPIO.py stand-ins/python/RPi/__init__.py stand-ins/python/_lcdsim/__init__.py \
	stand-ins/python/_lcdsim/clock.py stand-ins/python/_lcdsim/crashes.py stand-ins/python/_lcdsim/dialect.py \
	stand-ins/python/_lcdsim/drivers.py stand-ins/python/_lcdsim/fakes.py stand-ins/python/_lcdsim/guard.py \
	stand-ins/python/_lcdsim/hints.py stand-ins/python/_lcdsim/imports.py stand-ins/python/_lcdsim/link.py \
	stand-ins/python/_lcdsim/looking.py stand-ins/python/_lcdsim/missing.py \
	stand-ins/python/_lcdsim/options.py stand-ins/python/_lcdsim/pins.py stand-ins/python/_lcdsim/places.py \
	stand-ins/python/_lcdsim/program.py stand-ins/python/_lcdsim/scheduler.py \
	stand-ins/python/_lcdsim/scratch.py stand-ins/python/_lcdsim/serial.py \
	stand-ins/python/_lcdsim/standard.py stand-ins/python/_lcdsim/tasks.py stand-ins/python/_lcdsim/threads.py \
	stand-ins/python/_lcdsim/times.py stand-ins/python/_onewire.py \
	stand-ins/python/adafruit_bus_device/__init__.py stand-ins/python/adafruit_bus_device/i2c_device.py \
	stand-ins/python/adafruit_bus_device/spi_device.py stand-ins/python/analogio.py stand-ins/python/board.py \
	stand-ins/python/busio.py stand-ins/python/dht.py stand-ins/python/digitalio.py \
	stand-ins/python/ds18x20.py stand-ins/python/gpiozero.py stand-ins/python/machine.py \
	stand-ins/python/microcontroller.py stand-ins/python/micropython.py stand-ins/python/network.py \
	stand-ins/python/ntptime.py stand-ins/python/onewire.py stand-ins/python/pwmio.py \
	stand-ins/python/smbus.py stand-ins/python/smbus2.py stand-ins/python/start.py \
	stand-ins/python/urequests.py \
	scripts/aip31068-init.lcd scripts/lc0821-glyph.lcd scripts/lc0821-shift-maps.lcd \
	scripts/lm20a21-address-map.lcd scripts/rs-bar-graphs.lcd scripts/rs-flash-screen.lcd \
	scripts/rs-flash-zone.lcd scripts/rs-init-4bit-1line.lcd scripts/rs-init-4bit-2line.lcd \
	scripts/rs-init-8bit-1line.lcd scripts/rs-init-8bit-2line.lcd scripts/rs-messages.lcd \
	scripts/rs-problems.lcd scripts/rs-scratch-memory.lcd scripts/rs-scroll.lcd scripts/rs-yen.lcd \
	scripts/sharp-busy-4bit.lcd scripts/sharp-busy-8bit.lcd scripts/sharp-init-4bit.lcd \
	scripts/sharp-init-8bit.lcd scripts/sharp-read-timing.lcd scripts/sharp-shift-maps.lcd \
	scripts/sharp-table13.lcd scripts/sharp-table14.lcd scripts/sharp-table15.lcd \
	scripts/sharp-table16.lcd scripts/sharp-table6.lcd scripts/sharp-write-timing.lcd \
	scripts/splc780d-init.lcd scripts/st7032-init.lcd scripts/st7066u-init.lcd scripts/ws0010-init.lcd \
	scripts/faults/backlight-off.lcd scripts/faults/bus-width.lcd scripts/faults/contrast.lcd \
	scripts/faults/crossed-lines.lcd scripts/faults/decimal-forty.lcd scripts/faults/degree-sign.lcd \
	scripts/faults/display-off.lcd scripts/faults/e-glitch.lcd scripts/faults/failed-reset.lcd \
	scripts/faults/first-letter-missing.lcd scripts/faults/flicker.lcd scripts/faults/glyph-address.lcd \
	scripts/faults/leftover-text.lcd scripts/faults/line-ending.lcd scripts/faults/nibble-order.lcd \
	scripts/faults/nibble-slip.lcd scripts/faults/no-power-on-wait.lcd scripts/faults/one-line-mode.lcd \
	scripts/faults/only-eight.lcd scripts/faults/raw-number.lcd scripts/faults/row-order.lcd \
	scripts/faults/short-pulse.lcd scripts/faults/stuck-line.lcd scripts/faults/text-in-cgram.lcd \
	scripts/faults/wrong-adapter.lcd scripts/faults/wrong-table.lcd \
	scripts/lessons/01-pins.lcd scripts/lessons/02-switching-on.lcd scripts/lessons/03-text.lcd \
	scripts/lessons/04-address-map.lcd scripts/lessons/05-entry-modes.lcd scripts/lessons/06-shifting.lcd \
	scripts/lessons/07-cgram.lcd scripts/lessons/08-busy-flag.lcd scripts/lessons/09-four-bits.lcd \
	scripts/lessons/10-any-state.lcd scripts/lessons/11-debugging.lcd scripts/lessons/12-bad-wire.lcd

bundle_data.c: $(nobase_dist_pkgdata_DATA) build-aux/embed.sh Makefile
	$(AM_V_GEN)$(SHELL) $(srcdir)/build-aux/embed.sh $(srcdir) $(nobase_dist_pkgdata_DATA) >$@.new && mv $@.new $@

CLEANFILES = bundle_data.c
EXTRA_DIST = bootstrap build-aux/embed.sh
EXTRA_DIST += README.md .clang-format .clang-tidy \
	tests/lib.sh tests/menus.sh tests/python.sh tests/sketch.sh tests/tmux.sh $(shell_tests) \
	tests/fuzz/run.sh tests/bench/run.sh

dist_man_MANS = docs/lcdsim.1
nobase_dist_doc_DATA = \
	README docs/architecture.md docs/captures.md docs/diagnostics.md docs/exports.md docs/fidelity.md \
	docs/getting-started.md docs/instructions.md docs/language.md docs/modules.md docs/performance.md \
	docs/teaching.md docs/troubleshooting.md docs/screen.png docs/tank.png docs/tank-mended.png \
	docs/firmware.md docs/library.md docs/mcu.md docs/parts.md docs/python.md docs/setup.md docs/wokwi.md \
	examples/backpack.py examples/counter.ino examples/driver.c examples/hal.c examples/hasty.ino \
	examples/hello.ino examples/lcd.h examples/lock.ino examples/lock.lcd examples/tank.ino \
	examples/tally/display.py examples/tally/main.py
completiondir = $(datadir)/bash-completion/completions
dist_completion_DATA = completion/lcdsim

# Tests. Each prints TAP, so that every case is counted.
check_PROGRAMS = tests/generate tests/relay tests/scene examples/driver
tests_relay_CPPFLAGS = -I$(srcdir)/src/lib
tests_relay_LDADD = liblcdsim.la
tests_relay_LDFLAGS = -no-install
tests_generate_LDADD =
tests_scene_SOURCES = tests/avr/scene.c
tests_scene_LDADD =
examples_driver_LDADD =
if HAVE_SIMAVR
check_PROGRAMS += tests/verdict tests/lockstep
endif
TESTS = $(shell_tests)
shell_tests = \
	tests/adapters.test tests/firmware.test \
	tests/captures.test tests/debugger.test tests/diagnostics.test tests/docs.test tests/exports.test \
	tests/faults.test tests/inputs.test tests/language.test tests/lines.test tests/marking.test tests/mcu.test \
	tests/mistakes.test tests/parts.test tests/roads.test tests/screen.test tests/source.test \
	tests/newcomers.test tests/scripts.test tests/sketches.test tests/tables.test tests/tutorial.test \
	tests/origins.test tests/variables.test tests/why.test tests/wirings.test \
	tests/guesses.test tests/wokwi.test tests/skipping.test \
	tests/python.test tests/python_platforms.test tests/python_guard.test

if HAVE_CMOCKA
unit_tests = tests/unit/library tests/unit/faults tests/unit/hardware tests/unit/reading tests/unit/properties \
	tests/unit/terminals tests/unit/wanted tests/unit/learner tests/unit/verdicts tests/unit/roms \
	tests/unit/exhaustion
check_PROGRAMS += $(unit_tests)
TESTS += $(unit_tests)
tests_unit_library_LDADD = liblcdsim.la $(CMOCKA_LIBS)
tests_unit_library_LDFLAGS = -no-install
tests_unit_verdicts_LDADD = $(LDADD) liblcdsim.la $(CMOCKA_LIBS)
tests_unit_verdicts_LDFLAGS = -no-install
tests_unit_exhaustion_SOURCES = tests/unit/exhaustion.c src/base/buffer.c src/lib/lcdsim.c src/firmware/absent.c
tests_unit_exhaustion_CPPFLAGS = $(AM_CPPFLAGS) -Dcalloc=scarce_calloc -Drealloc=scarce_realloc
tests_unit_exhaustion_LDADD = libcore.la $(CMOCKA_LIBS)
tests_unit_roms_LDADD = $(LDADD) $(CMOCKA_LIBS)
tests_unit_learner_LDADD = $(LDADD) $(CMOCKA_LIBS)
tests_unit_wanted_LDADD = $(LDADD) $(CMOCKA_LIBS)
tests_unit_faults_LDADD = $(LDADD) $(CMOCKA_LIBS)
tests_unit_terminals_LDADD = $(LDADD) $(CMOCKA_LIBS)
tests_unit_hardware_LDADD = $(LDADD) $(CMOCKA_LIBS)
tests_unit_reading_LDADD = $(LDADD) $(CMOCKA_LIBS)
tests_unit_properties_LDADD = $(LDADD) $(CMOCKA_LIBS)
endif
EXTRA_DIST += tests/avr/driver.c tests/avr/foreign.c tests/avr/menu_lcd.h tests/avr/names.h tests/avr/panel.c \
	tests/avr/rules.c tests/leaks tests/pty.h tests/unit/claims.h tests/unit/session.h tests/unit/unit.h

AM_TESTS_ENVIRONMENT = export CMOCKA_MESSAGE_OUTPUT=TAP builddir='$(abs_builddir)' top='$(abs_srcdir)' CC='$(CC)';
LOG_DRIVER = env AM_TAP_AWK='$(AWK)' $(SHELL) $(top_srcdir)/build-aux/tap-driver.sh
TEST_LOG_DRIVER = $(LOG_DRIVER)

EXTRA_PROGRAMS = tests/bench/bare tests/bench/measure tests/fuzz/fuzz
tests_fuzz_fuzz_LDFLAGS = -fsanitize=fuzzer
CLEANFILES += $(EXTRA_PROGRAMS)

.PHONY: bench
bench: lcdsim tests/generate tests/bench/measure
	@$(srcdir)/tests/bench/run.sh
