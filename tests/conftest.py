import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def reference_data():
    """The folder of third-party observations and reference runs, which the project may not ship."""
    folder = os.environ.get("LITTORAL_REFERENCE_DATA")
    if not folder:
        pytest.skip("needs third-party reference data: set LITTORAL_REFERENCE_DATA to its folder")
    return Path(folder).resolve()
