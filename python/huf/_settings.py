"""The keyword arguments, checked and prepared for the coders."""

from __future__ import annotations

import functools
import operator
import os
import sys
import warnings

from huf import _native
from huf._limits import NO_LIMIT, default_memlimit, process_room

# Importing typing would double the time to import huf.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import TypeAlias

    from _typeshed import ReadableBuffer

    Link: TypeAlias = str | os.PathLike[str] | ReadableBuffer
    AnyBase: TypeAlias = "Base" | Link | Sequence[Link] | None

DEFAULT_LEVEL = 4
DEFAULT_WINDOW = 27
DEFAULT_PARITY = 3
MAX_BLOCK_SIZE = 8 << 20
MAX_CACHED_SETTINGS = 8


class Settings:
    """`links` are the archives of a base, each with its name, and `prepared` is that base."""

    def __init__(
        self,
        prepared: _native.Base | None,
        links: Sequence[tuple[object, _native.Context]],
        threads: int = 1,
        level: int | None = None,
        long: bool | int | None = None,
        parity: bool | int = False,
        block_size: int | None = None,
        max_output: int | None = None,
        memlimit: int | None = None,
        checks_parity: bool = False,
    ) -> None:
        if long is not None:
            long = DEFAULT_WINDOW if long is True else _within("long", long, 10, 32) if long else 0
        writing = (
            DEFAULT_LEVEL if level is None else _within("level", level, 1, 9),
            long,
            DEFAULT_PARITY if parity is True else _within("parity", parity or 0, 0, 100),
            None if block_size is None else _within("block_size", block_size, 1, MAX_BLOCK_SIZE),
        )
        reading = (
            NO_LIMIT if max_output is None else _within("max_output", max_output, 0, NO_LIMIT),
            NO_LIMIT if memlimit is None else _within("memlimit", memlimit, 0, NO_LIMIT),
            checks_parity,
        )
        self.context = _native.Context(_within("threads", threads, 0, 2**16), prepared, writing, reading)
        self.links, self.threads, self._window = links, threads, 2**long if long else 0

    def max_input(self, reserved: int = 0) -> int:
        """The most bytes to compress before the window would outgrow the process's limit on memory."""
        room = process_room(reserved) if self._window else 0
        return room if room < self._window else NO_LIMIT

    def warn_of_repairs(self, name: object = "the archive") -> None:
        for damaged, context in (name, self.context), *self.links:
            if (offset := context.take_repaired()) is not None:
                _warn(f"{damaged} is damaged at offset {offset}, which its parity made up for; run `huff repair` on it")


class Base:
    """A base that is opened and indexed once, to be passed as `base` to many calls. It must not change meanwhile.

    source is a path or a buffer, which may be an archive. If that has a base of its own, give a list, nearest first.
    """

    def __init__(self, source: Link | Sequence[Link], *, memlimit: int | None = None) -> None:
        chain = source if isinstance(source, list | tuple) else [source]
        prepared, links = None, list[tuple[object, _native.Context]]()
        self._files: list[os.stat_result] = []
        for link in reversed(chain):
            if isinstance(link, str | os.PathLike):
                link = os.fsdecode(link)
                # Python's own error names the file.
                with open(link, "rb") as file:
                    self._files.append(os.fstat(file.fileno()))
            context = Settings(prepared, (), memlimit=default_memlimit() if memlimit is None else memlimit).context
            prepared = _native.Base(link, context)
            links.append((link if isinstance(link, str) else "the base", context))
        self._settings = functools.partial(Settings, prepared, links)

    @functools.cached_property
    def _cached_settings(self) -> Callable[..., Settings]:
        """Settings that are used again keep their coders' memory. `typed` tells True from 1."""
        return functools.lru_cache(MAX_CACHED_SETTINGS, typed=True)(self._settings)

    def _is_stored_in(self, status: os.stat_result) -> bool:
        return any(os.path.samestat(status, file) for file in self._files)


def as_base(base: AnyBase, memlimit: int | None = None) -> Base:
    return NO_BASE if base is None else base if isinstance(base, Base) else Base(base, memlimit=memlimit)


def _within(name: str, value: int, least: int, most: int) -> int:
    number = operator.index(value)
    if not least <= number <= most:
        raise ValueError(f"{name} must be from {least} to {most}, not {number}")
    return number


def _warn(message: str) -> None:
    """Warns at the line that called into this package."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, RuntimeWarning, level)


NO_BASE = Base([])
