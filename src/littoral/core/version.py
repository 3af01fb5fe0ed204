"""The version of the program and of each file format it writes, and the way up from an older format."""

from collections.abc import Callable, Mapping
from typing import TypeVar

from littoral.core.errors import InputError

VERSION = "0.2.0"
SCENARIO_FORMAT = 2
RESULT_FORMAT = 2
RESTART_FORMAT = 2
STUDY_FORMAT = 2
JOURNAL_FORMAT = 2  # of an interrupted study

Content = TypeVar("Content")


def known_version(version: object, newest: int, what: str) -> int:
    """The version that a file states, which must be one that this Littoral reads."""
    for known in range(1, newest + 1):
        if str(version).removesuffix(".0") == str(known):
            return known
    remedy = f"This Littoral reads versions 1 to {newest}: correct it, or update Littoral."
    raise InputError(f"the {what} has format version {version}", remedy)


def migrate(
    content: Content, version: object, newest: int, steps: Mapping[int, Callable[[Content], Content]], what: str
) -> Content:
    """Bring a file's content up to the `newest` format. Each of the `steps` leads from its version to the next."""
    for older in range(known_version(version, newest, what), newest):
        content = steps[older](content)
    return content
