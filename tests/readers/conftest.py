import itertools

import pytest


@pytest.fixture
def write(tmp_path):
    """Save text or bytes under a new name, and give the path."""
    numbers = itertools.count()

    def write(content, name=None):
        path = tmp_path / (name or f"table{next(numbers)}.csv")
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def rows():
    """A series as pairs of a time to the minute and a value."""
    return lambda data: [
        (str(time)[:16], float(value)) for time, value in zip(data.time.values, data.values, strict=True)
    ]
