import pytest

from tests.sources.fakes import MjpegServer, Webcam


@pytest.fixture
def webcam(monkeypatch):
    camera = Webcam(monkeypatch)
    yield camera
    camera.state = "failing"  # frees a hanging read


@pytest.fixture
def server():
    server = MjpegServer()
    yield server
    server.stop()
