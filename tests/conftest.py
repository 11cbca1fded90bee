import signal
from pathlib import Path

import platformdirs
import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick",
    derandomize=True,
    deadline=None,
    max_examples=40,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")

# A shell starts background jobs with Ctrl-C ignored, and several tests press it.
signal.signal(signal.SIGINT, signal.default_int_handler)

ROOT = Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session")
def shared():
    """The folder of outside pictures and videos; the test is skipped without it."""
    folder = ROOT.parent / "shared"
    if not (folder / "media").is_dir():
        pytest.skip("the outside data is absent")
    return folder


@pytest.fixture(autouse=True)
def _no_user_config(monkeypatch, tmp_path):
    """The variables serve the programs that a test starts."""
    folder = tmp_path / "config"
    monkeypatch.setenv("XDG_CONFIG_HOME", str(folder))
    monkeypatch.setenv("WIN_PD_OVERRIDE_LOCAL_APPDATA", str(folder))
    monkeypatch.setattr(platformdirs, "user_config_path", lambda name, **_: folder / name)
