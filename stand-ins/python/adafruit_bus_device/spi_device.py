"""One device on SPI, which is selected while it is used."""
from __future__ import annotations

from _lcdsim import scheduler
from _lcdsim.hints import Any


class SPIDevice:
    def __init__(self, spi: Any, chip_select: Any = None, *, cs_active_value: bool = False,
                 extra_clocks: int = 0, **settings: int) -> None:
        self.spi, self.chip_select, self.cs_active_value = spi, chip_select, cs_active_value
        self._settings = settings
        if chip_select:
            chip_select.switch_to_output(value=not cs_active_value)

    def __enter__(self) -> Any:
        while not self.spi.try_lock():
            scheduler.sleep(0)
        self.spi.configure(**self._settings)
        if self.chip_select:
            self.chip_select.value = self.cs_active_value
        return self.spi

    def __exit__(self, *_: object) -> None:
        if self.chip_select:
            self.chip_select.value = not self.cs_active_value
        self.spi.unlock()
