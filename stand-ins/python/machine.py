"""MicroPython's `machine`. Where boards differ, it does as the Raspberry Pi Pico does, but it takes the pins
and the arguments of an ESP32 or an ESP8266 as well."""
from __future__ import annotations

import errno

from _lcdsim import clock, crashes, drivers, pins, scheduler, serial, times
from _lcdsim.clock import MS, SECOND, US
from _lcdsim.hints import Any, Callable, NoReturn

PWRON_RESET, HARD_RESET, WDT_RESET, DEEPSLEEP_RESET, SOFT_RESET = range(1, 6)
_KEEP: Any = object()


def _error(number: int) -> OSError:
    return OSError(number, errno.errorcode[number])


def _line_of(pin: Any) -> pins.Line:
    if isinstance(pin, Pin):
        return pin._line
    number = pins.find("LED" if pin == "WL_GPIO0" else pin) if isinstance(pin, str) else times.whole(pin)
    if number is None or not (isinstance(pin, str) or 0 <= number < pins.NUMBERED):
        raise ValueError("invalid pin")
    return pins.line(number)


class Pin:
    IN, OUT, OPEN_DRAIN, ALT = range(4)
    PULL_UP, PULL_DOWN = 1, 2
    IRQ_FALLING, IRQ_RISING = 4, 8

    def __init__(self, id: Any, mode: int | None = None, pull: int | None = _KEEP, **settings: Any) -> None:
        self._line = _line_of(id)
        self._name: str = id._name if isinstance(id, Pin) else id if isinstance(id, str) else f"GPIO{id}"
        if mode is not None or pull is not _KEEP or settings:
            self.init(mode, pull, **settings)

    def init(self, mode: int | None = None, pull: int | None = _KEEP, *, value: object = None,
             drive: int = 0, alt: int = 0, hold: bool = False) -> None:
        line, keeps = self._line, mode in (None, -1)
        line.configure(line.is_output if keeps else mode in (Pin.OUT, Pin.OPEN_DRAIN),
                       line.has_pull_up if pull is _KEEP else pull == Pin.PULL_UP,
                       line.is_open_drain if keeps else mode == Pin.OPEN_DRAIN, value)

    def value(self, level: object = _KEEP) -> int | None:
        if level is _KEEP:
            return self._line.read()
        self._line.write(level)
        return None

    def on(self) -> None:
        self._line.write(True)

    def off(self) -> None:
        self._line.write(False)

    def toggle(self) -> None:
        self._line.write(not self._line.level)

    def irq(self, handler: Callable[[Pin], object] | None = None, trigger: int = IRQ_FALLING | IRQ_RISING,
            hard: bool = False, **_: object) -> None:
        edges = bool(trigger & Pin.IRQ_RISING) * pins.RISING | bool(trigger & Pin.IRQ_FALLING) * pins.FALLING
        if handler:
            action = handler
            self._line.watch((edges, lambda: scheduler.interrupt(lambda: action(self))))
        else:
            self._line.watch()

    def __repr__(self) -> str:
        return f"Pin({self._name}, mode={'OUT' if self._line.is_output else 'IN'})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Pin) and other._line is self._line

    def __hash__(self) -> int:
        return self._line.number

    __call__, high, low = value, on, off


drivers.pin_finders.append(lambda pin: pin._line.number if isinstance(pin, Pin) else -1)


class SoftI2C:
    _NO_ANSWER = errno.ENODEV

    def __init__(self, scl: Any, sda: Any, *, freq: int = 400000, timeout: int = 50000) -> None:
        self.init(scl, sda, freq=freq)

    def init(self, scl: Any, sda: Any, *, freq: int = 400000) -> None:
        self._bus = pins.I2c(_line_of(scl).number, _line_of(sda).number, freq,
                             lambda: _error(self._NO_ANSWER))

    def scan(self) -> list[int]:
        return self._bus.scan()

    def writeto(self, addr: int, buf: Any, stop: bool = True) -> int:
        self._bus.write(addr, pins.to_bytes(buf), stop)
        return len(buf)

    def writevto(self, addr: int, vector: Any, stop: bool = True) -> int:
        return self.writeto(addr, b"".join(map(pins.to_bytes, vector)), stop)

    def readfrom(self, addr: int, nbytes: int, stop: bool = True) -> bytes:
        return self._bus.read(addr, nbytes, stop)

    def readfrom_into(self, addr: int, buf: Any, stop: bool = True) -> None:
        view = memoryview(buf).cast("B")
        view[:] = self._bus.read(addr, len(view), stop)

    @staticmethod
    def _register(memaddr: int, addrsize: int) -> bytes:
        return (memaddr % (1 << addrsize)).to_bytes(addrsize // 8, "big")

    def writeto_mem(self, addr: int, memaddr: int, buf: Any, *, addrsize: int = 8) -> None:
        self._bus.write(addr, self._register(memaddr, addrsize) + pins.to_bytes(buf))

    def readfrom_mem(self, addr: int, memaddr: int, nbytes: int, *, addrsize: int = 8) -> bytes:
        return self._bus.read_register(addr, self._register(memaddr, addrsize), nbytes)

    def readfrom_mem_into(self, addr: int, memaddr: int, buf: Any, *, addrsize: int = 8) -> None:
        view = memoryview(buf).cast("B")
        view[:] = self.readfrom_mem(addr, memaddr, len(view), addrsize=addrsize)

    def __repr__(self) -> str:
        bus = self._bus
        return f"{type(self).__name__}(freq={SECOND // bus.bit_ns}, scl={bus.scl}, sda={bus.sda})"


class I2C(SoftI2C):
    """With no id, it is the ESP8266's, which is a SoftI2C. Each board has its own pins for each id, so those
    are called SCL and SDA."""

    def __init__(self, id: Any = -1, scl: Any = None, sda: Any = None, *, freq: int = 400000,
                 timeout: int = 50000) -> None:
        if isinstance(id, Pin):
            id, scl, sda = -1, id, scl or sda
        self._NO_ANSWER = errno.ENODEV if id == -1 else errno.EIO
        second = "1" if id == 1 else ""
        self.init("SCL" + second if scl is None else scl, "SDA" + second if sda is None else sda, freq=freq)


class SPI:
    MSB, LSB = 1, 0

    def __init__(self, id: int = -1, baudrate: int = 1000000, **settings: Any) -> None:
        self._bus = pins.Spi(pins.named("SCK"), pins.named("MOSI"))
        self.init(baudrate, **settings)

    def init(self, baudrate: int = 0, *, polarity: int = 0, phase: int = 0, bits: int = 8,
             firstbit: int = MSB, sck: Any = None, mosi: Any = None, miso: Any = None) -> None:
        bus = self._bus
        bus.hz, bus.polarity, bus.phase, bus.is_lsb_first = baudrate or bus.hz, polarity, phase, not firstbit
        bus.sck = bus.sck if sck is None else _line_of(sck).number
        bus.mosi = bus.mosi if mosi is None else _line_of(mosi).number

    def deinit(self) -> None:
        """The pins stay as they are."""

    def write(self, buf: Any) -> None:
        self._bus.write(pins.to_bytes(buf))

    def read(self, nbytes: int, write: int = 0) -> bytes:
        return self._bus.read(nbytes, write)

    def readinto(self, buf: Any, write: int = 0) -> None:
        buf[:] = self._bus.read(len(buf), write)

    def write_readinto(self, write_buf: Any, read_buf: Any) -> None:
        self.write(write_buf)
        read_buf[:] = self._bus.read(0) + bytes(len(read_buf))


class SoftSPI(SPI):
    def __init__(self, baudrate: int = 500000, **settings: Any) -> None:
        super().__init__(-1, baudrate, **settings)


class ADC:
    """A number up to 3 is a Pico's channel, on pins 26 to 29. Its channel 4 is its thermometer, at 27 °C."""
    CORE_TEMP, _CORE_MV = 4, 706
    ATTN_0DB, ATTN_2_5DB, ATTN_6DB, ATTN_11DB = range(4)
    WIDTH_9BIT, WIDTH_10BIT, WIDTH_11BIT, WIDTH_12BIT = range(9, 13)

    def __init__(self, id: Any, **_: object) -> None:
        self._is_thermometer = id == ADC.CORE_TEMP
        self._line = _line_of(26 + id if id in range(4) else id)
        self._bits = 10 if id == 0 else 12  # only an ESP8266 has both ADC(0) and read()

    def _read(self, full_scale: int) -> int:
        if not self._is_thermometer:
            return self._line.read_analog(full_scale)
        clock.spend_on_read()
        return ADC._CORE_MV * full_scale // pins.SUPPLY_MV

    def read_u16(self) -> int:
        return self._read(0xFFFF)

    def read(self) -> int:
        return self._read((1 << self._bits) - 1)

    def read_uv(self) -> int:
        return self._read(pins.SUPPLY_MV * 1000)

    def width(self, bits: int) -> None:
        self._bits = bits

    def atten(self, _: int) -> None:
        """The range is always 0 to 3.3 V."""


class PWM:
    """The pin is high for any duty above 0. The pulses themselves are not made."""

    def __init__(self, dest: Any, freq: int = 1000, duty: int = 0, **settings: int) -> None:
        self._line = _line_of(dest)
        self._hz, self._share = 1000, 0.0
        self.init(freq, duty, **settings)

    def init(self, freq: int = 0, duty: int = 0, *, duty_u16: int = 0, duty_ns: int = 0,
             invert: int = 0) -> None:
        self._hz = freq or self._hz
        self._duty(duty * 64 or duty_u16 or duty_ns * self._hz * 0xFFFF // SECOND, 0xFFFF)

    def _duty(self, value: int | None, full_scale: int) -> int | None:
        if value is None:
            return round(self._share * full_scale)
        self._share = times.whole(value) / full_scale
        self._line.configure(True, level=value > 0)
        return None

    def freq(self, value: int | None = None) -> int | None:
        self._hz = self._hz if value is None else value
        return self._hz if value is None else None

    def duty(self, value: int | None = None) -> int | None:
        return self._duty(value, 1023)

    def duty_u16(self, value: int | None = None) -> int | None:
        return self._duty(value, 0xFFFF)

    def duty_ns(self, value: int | None = None) -> int | None:
        return self._duty(value, SECOND // max(self._hz, 1))

    def deinit(self) -> None:
        self._duty(0, 1)


class Timer:
    ONE_SHOT, PERIODIC = 0, 1
    _SHORTEST_NS = 200 * US

    def __init__(self, id: int = -1, **settings: Any) -> None:
        self._alarm: scheduler.Alarm | None = None
        if settings:
            self.init(**settings)

    def init(self, *, mode: int = PERIODIC, freq: float = -1, period: int = -1, tick_hz: int = 1000,
             callback: Callable[[Timer], object] | None = None, hard: bool = False) -> None:
        self.deinit()
        ns = max(int(SECOND / freq if freq > 0 else period * SECOND // tick_hz), Timer._SHORTEST_NS)
        if callback and (freq > 0 or period >= 0):
            action = callback
            self._alarm = scheduler.Alarm(ns, ns * (mode == Timer.PERIODIC), lambda: action(self))

    def deinit(self) -> None:
        if self._alarm:
            self._alarm.cancel()


class RTC:
    def __init__(self, id: int = 0) -> None:
        """There is only one."""

    def datetime(self, date: Any = None) -> tuple[int, ...] | None:
        """The order is year, month, day, weekday, hours, minutes, seconds and subseconds."""
        if date is None:
            now = times.calendar()
            return (*now[:3], now.tm_wday, *now[3:6], 0)
        times.start_ns = times.seconds_of((*date[:3], *date[4:7])) * SECOND - clock.now
        return None

    init = datetime


class UART:
    """What it writes goes to the Serial view. The command `serial` sends it text."""

    def __init__(self, id: int, baudrate: int = 115200, *_: object, timeout: int = 0, **__: object) -> None:
        self._receiver, self._seconds = serial.receiver(min(max(id, 0), 3)), timeout / 1000

    def init(self, *_: object, timeout: int = 0, **__: object) -> None:
        self._seconds = timeout / 1000

    def any(self) -> int:
        return self._receiver.count()

    def read(self, nbytes: int = -1) -> bytes | None:
        return self._receiver.read(nbytes, self._seconds) or None

    def readline(self) -> bytes | None:
        # A board waits for the next character of a line that has begun.
        seconds = max(self._seconds, 0.05) if self._receiver.count() else self._seconds
        return self._receiver.read(-1, seconds, True) or None

    def readinto(self, buf: Any, nbytes: int | None = None) -> int | None:
        data = self.read(len(buf) if nbytes is None else nbytes) or b""
        buf[:len(data)] = data
        return len(data) or None

    def write(self, buf: Any) -> int:
        return serial.write(pins.to_bytes(buf))

    def flush(self) -> None:
        """All has gone by the time that write() returns."""

    deinit = flush


class WDT:
    """When it runs out, the run ends there."""

    def __init__(self, id: int = 0, timeout: int = 5000) -> None:
        self._ns = timeout * MS
        self._alarm = scheduler.Alarm(self._ns, 0, lambda: _restart("is reset by its watchdog"))

    def feed(self) -> None:
        self._alarm.ns = clock.now + self._ns


def time_pulse_us(pin: Pin, pulse_level: int, timeout_us: int = 1000000) -> int:
    clock.spend(clock.READ_NS)
    return _line_of(pin).time_pulse(int(bool(pulse_level)), int(timeout_us) * US)


def dht_readinto(pin: Pin, buf: bytearray) -> None:
    """The times are those of MicroPython's own driver, which starts both kinds of sensor alike."""
    line = _line_of(pin)
    line.configure(True, line.has_pull_up, True, True)
    scheduler.sleep(250 * MS)
    line.write_at_once(False)
    scheduler.sleep(18 * MS)
    line.write_at_once(True)
    clock.spend(10 * US)
    pulses = [line.time_pulse(1, 150 * US)] if line.wait_for(0, 100 * US) else [-1]
    while len(pulses) <= 40 and pulses[-1] >= 0:
        pulses.append(line.time_pulse(1, 100 * US))
    if pulses[-1] < 0:
        raise crashes.advised(_error(errno.ETIMEDOUT), f"No DHT sensor answers on pin {line.number}. If your "
                              "circuit has one there, add it with --part.")
    buf[:5] = sum((us > 48) << 39 - bit for bit, us in enumerate(pulses[1:])).to_bytes(5, "big")


def _restart(how: str) -> NoReturn:
    crashes.stop(f"the program {how} here, and lcdsim does not start it again.\nOn a board, it would now run "
                 "from its first line.")


def reset() -> NoReturn:
    _restart("resets the board")


def deepsleep(time_ms: int = 0) -> NoReturn:
    _restart("goes into deep sleep")


def lightsleep(time_ms: int | None = None) -> None:
    scheduler.sleep_until(clock.NEVER if time_ms is None else clock.now + time_ms * MS)


def idle() -> None:
    lightsleep(1)


def disable_irq() -> bool:
    were_off, scheduler.interrupts_are_off = scheduler.interrupts_are_off, True
    return were_off


def enable_irq(state: bool = False) -> None:
    scheduler.interrupts_are_off = state
    clock.set_due(clock.now)


def freq(hz: int | None = None) -> int | None:
    return 125000000 if hz is None else None


def unique_id() -> bytes:
    return b"lcdsim\0\1"


def reset_cause() -> int:
    return PWRON_RESET


soft_reset = reset
