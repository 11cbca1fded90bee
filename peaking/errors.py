"""Errors that are the user's to mend."""


class PeakingError(Exception):
    """Shown as one line, with status 1. The text names the cause and the way out."""
