"""MicroPython: counts the presses of a button, on a display with an I2C backpack."""
import time

from machine import I2C, Pin

from display import Display

lcd = Display(I2C(0, scl=Pin(1), sda=Pin(0), freq=100000), 0x27)
button = Pin(14, Pin.IN, Pin.PULL_UP)
visitors = 0


def show(count: int) -> None:
    lcd.move(0, 1)
    lcd.text(f"{count} so far")


lcd.text("Visitors")
show(visitors)
while True:
    if not button.value():
        visitors += 1
        print("in:", visitors)
        show(visitors)
        time.sleep(0.2)
    time.sleep(0.02)
