"""Measuring speed beside OpenCV's Canny."""
