"""gpiozero's buttons and LEDs, and the devices that work as they do."""
from __future__ import annotations

from _lcdsim import clock, pins, scheduler
from _lcdsim.hints import Any, Callable


class GPIOZeroError(Exception):
    pass


class GPIODevice:
    def __init__(self, pin: int | str) -> None:
        name = str(pin).upper().removeprefix("BCM").removeprefix("GPIO")
        if not name.isdigit() or int(name) > 53:
            raise ValueError(f"{pin} is not a valid pin name")
        self._line, self.pin, self.closed = pins.line(int(name)), f"GPIO{name}", False

    def close(self) -> None:
        self._line.watch()
        self._line.configure(False, level=False)
        self.closed = True

    def __enter__(self) -> GPIODevice:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class OutputDevice(GPIODevice):
    """With PWM, the pin is active for any value above 0. It also stays so while it blinks or pulses."""

    def __init__(self, pin: int | str, active_high: bool = True, initial_value: float | None = False,
                 frequency: float = 100, pin_factory: object = None) -> None:
        super().__init__(pin)
        self.active_high, self.frequency, self._value = active_high, frequency, initial_value or 0
        self._line.configure(True, level=bool(self._value) == active_high)

    @property
    def value(self) -> float:
        return self._value

    @value.setter
    def value(self, value: float) -> None:
        self._line.write(bool(value) == self.active_high)
        self._value = value

    @property
    def is_active(self) -> bool:
        return bool(self._value)

    def on(self) -> None:
        self.value = 1

    def off(self) -> None:
        self.value = 0

    def toggle(self) -> None:
        self.value = 1 - self._value

    def blink(self, on_time: float = 1, off_time: float = 1, n: int | None = None, background: bool = True,
              **_: object) -> None:
        self.on()
        if not background:
            scheduler.sleep(clock.NEVER if n is None else int(n * (on_time + off_time) * clock.SECOND))
        if n is not None:
            self.off()

    is_lit, beep, pulse = is_active, blink, blink


def _call(handler: Callable[..., object], device: object) -> None:
    """A handler that needs one argument is given the device."""
    import inspect
    try:
        inspect.signature(handler).bind()
    except TypeError:
        handler(device)
    except ValueError:
        handler()
    else:
        handler()


class InputDevice(GPIODevice):
    _NAMES = {"when_pressed": "when_activated", "when_motion": "when_activated",
              "when_released": "when_deactivated", "when_no_motion": "when_deactivated"}
    when_activated: Any = None
    when_deactivated: Any = None
    when_held: Any = None

    def __init__(self, pin: int | str, pull_up: bool | None = False, active_state: bool | None = None,
                 bounce_time: float | None = None, hold_time: float = 1, hold_repeat: bool = False,
                 **_: object) -> None:
        super().__init__(pin)
        self.pull_up, self.hold_time, self.hold_repeat, self.is_held = pull_up, hold_time, hold_repeat, False
        self._active_level = int(bool(active_state) if pull_up is None else not pull_up)
        self._hold: scheduler.Alarm | None = None
        self._waiters = scheduler.Waiters()
        self._line.configure(False, bool(pull_up))
        self._line.watch((pins.RISING, lambda: self._change(1)), (pins.FALLING, lambda: self._change(0)))

    def __setattr__(self, name: str, value: object) -> None:
        super().__setattr__(InputDevice._NAMES.get(name, name), value)

    def _run(self, handler: Any) -> None:
        if handler:
            scheduler.interrupt(lambda: _call(handler, self))

    def _be_held(self) -> None:
        self.is_held = True
        self._run(self.when_held)

    def _change(self, level: int) -> None:
        hold_ns = max(int(self.hold_time * clock.SECOND), clock.MS)
        if self._hold:
            self._hold.cancel()
        self.is_held = False
        if level == self._active_level:
            self._hold = scheduler.Alarm(hold_ns, hold_ns * self.hold_repeat, self._be_held)
        self._run(self.when_activated if level == self._active_level else self.when_deactivated)
        self._waiters.wake()

    @property
    def is_active(self) -> bool:
        return self._line.read() == self._active_level

    @property
    def value(self) -> int:
        return int(self.is_active)

    def wait_for_active(self, timeout: float | None = None) -> bool:
        return self._waiters.wait(lambda: self.is_active, timeout)

    def wait_for_inactive(self, timeout: float | None = None) -> bool:
        return self._waiters.wait(lambda: not self.is_active, timeout)

    is_pressed = motion_detected = is_active
    wait_for_press = wait_for_motion = wait_for_active
    wait_for_release = wait_for_no_motion = wait_for_inactive


class Button(InputDevice):
    def __init__(self, pin: int | str, pull_up: bool | None = True, *arguments: Any, **settings: Any) -> None:
        super().__init__(pin, pull_up, *arguments, **settings)


LED = PWMLED = Buzzer = DigitalOutputDevice = PWMOutputDevice = OutputDevice
DigitalInputDevice = MotionSensor = InputDevice
