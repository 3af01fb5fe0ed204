import pytest
from support import example_process, scenario

from littoral.cli import main


@pytest.fixture
def farm():
    """Ten days of kelp in a box."""
    return scenario({"kelp": example_process("sugar_kelp")})


@pytest.fixture
def decaying():
    """A tracer that starts at 1 and follows exp(-decay t) for ten days."""
    return scenario({"dye": {"type": "tracer", "initial": 1, "decay": 0.1}}, initial={})


@pytest.fixture
def command(capsys, monkeypatch, tmp_path):
    """Runs `littoral` in an empty folder, and gives its exit status and all that it printed."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        with pytest.raises(SystemExit) as ending:
            main([str(it) for it in arguments])
        return ending.value.code, "".join(capsys.readouterr())

    return run
