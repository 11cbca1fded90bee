"""Cameras that are plugged into this computer."""
