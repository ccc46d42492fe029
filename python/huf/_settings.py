"""Checking the keyword arguments."""

from __future__ import annotations

import operator
import os

from huf._native import Settings

# Importing typing would double the time to import huf.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import TypeAlias

    from _typeshed import ReadableBuffer

    Base: TypeAlias = str | os.PathLike[str] | ReadableBuffer | None

DEFAULT_LEVEL = 4
DEFAULT_WINDOW = 27
DEFAULT_PARITY = 3


def settings(
    *,
    level: int | None = None,
    threads: int = 1,
    base: Base = None,
    long: bool | int = False,
    parity: bool | int = False,
    max_output: int | None = None,
) -> Settings:
    if isinstance(base, str | os.PathLike):
        base = os.fsdecode(base)
        # Python's own error names the file.
        open(base, "rb").close()
    return Settings(
        DEFAULT_LEVEL if level is None else _within("level", level, 1, 9),
        _within("threads", threads, 0, 2**16),
        base,
        DEFAULT_WINDOW if long is True else _within("long", long, 10, 32) if long else None,
        DEFAULT_PARITY if parity is True else _within("parity", parity or 0, 0, 100),
        None if max_output is None else _within("max_output", max_output, 0, 2**64 - 1),
    )


def _within(name: str, value: int, least: int, most: int) -> int:
    number = operator.index(value)
    if not least <= number <= most:
        raise ValueError(f"{name} must be from {least} to {most}, not {number}")
    return number
