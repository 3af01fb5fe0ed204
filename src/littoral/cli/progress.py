"""Shows how far a long job has come, and lets Ctrl-C stop it at a safe point."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

INTERRUPTED = 130  # the exit status that shells give to Ctrl-C


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], None]]:
    """Yields a function to call with the share that is done. In a log, it prints each fifth."""
    from rich.console import Console
    from rich.progress import Progress

    from littoral.core.compiling import on_compile

    is_compiling, fifths = False, 0

    def announce_compiling() -> None:
        nonlocal is_compiling
        if not is_compiling:
            print("Compiling. This happens once, and can take a minute.", file=sys.stderr)
        is_compiling = True

    def show(done: float) -> None:
        nonlocal fifths
        bar.update(task, completed=done)
        if bar.disable and int(5 * done) > fifths:
            fifths = int(5 * done)
            print(f"{label}: {done:.0%}", file=sys.stderr)

    bar = Progress(console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty())
    task = bar.add_task(label, total=1.0)
    with bar, on_compile(announce_compiling):
        yield show


@contextmanager
def deferred_interrupt() -> Iterator[threading.Event]:
    """The first Ctrl-C or request to terminate only sets the event; a second one interrupts at once."""
    asked = threading.Event()

    def ask(*_: Any) -> None:
        if asked.is_set():
            raise KeyboardInterrupt
        asked.set()

    is_main = threading.current_thread() is threading.main_thread()
    before = {number: signal.signal(number, ask) for number in (signal.SIGINT, signal.SIGTERM) if is_main}
    try:
        yield asked
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
