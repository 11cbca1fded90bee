"""Recordings, snapshots, rendered files and score tables."""
