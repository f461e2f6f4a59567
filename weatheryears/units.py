"""Temperature scales. Tables hold Celsius; the Council's equations speak Fahrenheit."""

from typing import Any

F_PER_C = 1.8
COLDEST_C, HOTTEST_C = -90.0, 57.0  # just past the world's records


def to_fahrenheit(celsius: Any) -> Any:
    return celsius * F_PER_C + 32


def to_celsius(fahrenheit: Any) -> Any:
    return (fahrenheit - 32) / F_PER_C
