"""Settings from a TOML file."""

import codecs
import tomllib
from pathlib import Path

import platformdirs

from peaking.errors import PeakingError
from peaking.options import check_names, options_of
from peaking.settings import Settings


def default_path() -> Path:
    return platformdirs.user_config_path("peaking", appauthor=False) / "config.toml"


def load_settings(path: Path | None) -> Settings:
    """Read `path`, or else the user's config file if there is one."""
    if path is None:
        path = default_path()
        if not path.is_file():
            return Settings()
    try:
        table = tomllib.loads(_decoded(path.read_bytes()))
        values = {key.replace("-", "_"): value for key, value in table.items()}
        if len(values) < len(table):
            raise ValueError("a key is given twice, once with '-' and once with '_'")
        check_names(values, options_of(Settings), "key")
        return Settings(**values)
    except OSError as error:
        raise PeakingError(f"cannot read the config file {path}: {error.strerror}") from None
    except tomllib.TOMLDecodeError as error:
        raise PeakingError(f"{path} is not valid TOML: {error}") from None
    except (TypeError, ValueError) as error:
        raise PeakingError(f"{path}: {error}") from None


def _decoded(data: bytes) -> str:
    """Text as Notepad and other editors save it."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif 0 in data[:2]:  # TOML starts with ASCII, so a zero byte means UTF-16 with no mark
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    else:
        encoding = "utf-8-sig"
    # Every key and value is ASCII, so an old code page can only matter in a comment.
    text = data.decode(encoding, "replace").replace("\N{NO-BREAK SPACE}", " ")
    return text.replace("\r\n", "\n").replace("\r", "\n")
