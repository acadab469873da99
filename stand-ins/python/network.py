"""MicroPython's `network`. It joins any network at once, and carries nothing."""
from __future__ import annotations

from _lcdsim import clock, crashes
from _lcdsim.hints import Any

STA_IF, AP_IF = 0, 1
STAT_IDLE, STAT_CONNECTING, STAT_GOT_IP = 0, 1, 3
STAT_CONNECT_FAIL, STAT_NO_AP_FOUND, STAT_WRONG_PASSWORD = -1, -2, -3
AUTH_OPEN, AUTH_WEP, AUTH_WPA_PSK, AUTH_WPA2_PSK, AUTH_WPA_WPA2_PSK = range(5)
# The addresses are from the range that is kept for examples.
_states: list[dict[str, Any]] = [
    {"active": False, "joined": False, "ifconfig": ("192.0.2.10", "255.255.255.0", "192.0.2.1", "192.0.2.1"),
     "mac": b"\2\0\0\0\0\1", "ssid": "", "essid": "", "channel": 1, "hostname": "lcdsim", "txpower": 20}
    for _ in (STA_IF, AP_IF)]


class WLAN:
    IF_STA, IF_AP, PM_NONE, PM_PERFORMANCE, PM_POWERSAVE = 0, 1, 0, 1, 2

    def __init__(self, interface: int = STA_IF) -> None:
        self._state = _states[interface]

    def _setting(self, name: str, value: Any) -> Any:
        clock.spend_on_read()
        if value is None:
            return self._state[name]
        self._state[name] = value
        return None

    def active(self, is_active: bool | None = None) -> Any:
        return self._setting("active", is_active)

    def connect(self, ssid: str = "", key: str = "", **_: object) -> None:
        crashes.note("joins a network", "lcdsim lets it join, but that network carries nothing.")
        self._state.update(joined=True, ssid=ssid, essid=ssid)

    def disconnect(self) -> None:
        self._state["joined"] = False

    def isconnected(self) -> bool:
        return bool(self._setting("joined", None))

    def status(self, param: str | None = None) -> Any:
        return {"rssi": -50, "stations": []}[param] if param else STAT_GOT_IP * self.isconnected()

    def ifconfig(self, addresses: tuple[str, ...] | None = None) -> Any:
        return self._setting("ifconfig", addresses)

    def config(self, name: str | None = None, **settings: object) -> Any:
        self._state.update(settings)
        return self._state[name] if name else None

    def scan(self) -> list[object]:
        return []


def hostname(name: str | None = None) -> Any:
    return WLAN()._setting("hostname", name)


def country(code: str | None = None) -> str | None:
    return None if code else "XX"
