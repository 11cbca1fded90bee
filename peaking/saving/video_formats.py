"""What each ending of a video file stands for."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from peaking.errors import PeakingError


@dataclass(frozen=True)
class VideoFormat:
    container: str
    codec: str = "libx264"
    audio_codec: str | None = "aac"
    audio_kept: tuple[str, ...] = ()  # codecs that are copied as they are
    # Container options that keep a file playable when its writer is killed; None if none do.
    crash_proof: Mapping[str, str] | None = None
    fixed_rate: bool = False


_FRAGMENTS = {"movflags": "empty_moov+default_base_moof", "frag_duration": "500000"}
_CLUSTERS = {"cluster_time_limit": "500"}
_COMMON_AUDIO = ("aac", "mp3", "ac3", "eac3")
_MP4 = VideoFormat("mp4", audio_kept=(*_COMMON_AUDIO, "alac"), crash_proof=_FRAGMENTS)
_FORMATS = {
    ".mp4": _MP4,
    ".m4v": _MP4,
    ".mov": VideoFormat(
        "mov", audio_kept=("aac", "ac3", "alac", "pcm_s16le", "pcm_s24le"), crash_proof=_FRAGMENTS
    ),
    ".mkv": VideoFormat(
        "matroska", crash_proof=_CLUSTERS,
        audio_kept=(*_COMMON_AUDIO, "opus", "vorbis", "flac", "pcm_s16le", "pcm_s24le"),
    ),
    ".webm": VideoFormat("webm", "libvpx-vp9", "libopus", ("opus", "vorbis"), _CLUSTERS),
    ".ts": VideoFormat("mpegts", audio_kept=_COMMON_AUDIO, crash_proof={}),
    ".avi": VideoFormat("avi", audio_codec="pcm_s16le", fixed_rate=True),
    ".gif": VideoFormat("gif", "gif", audio_codec=None),
}  # fmt: skip
ENDINGS = tuple(_FORMATS)


def format_for(path: Path, *, live: bool = False) -> VideoFormat:
    usable = {
        end: kind for end, kind in _FORMATS.items() if not live or kind.crash_proof is not None
    }
    if path.suffix.lower() not in usable:
        verb = "record" if live else "write a video"
        raise PeakingError(f"cannot {verb} as {path}; end it in {', '.join(usable)}")
    return usable[path.suffix.lower()]
