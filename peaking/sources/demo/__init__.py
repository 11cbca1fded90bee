"""A simulated camera on a generated night scene, which knows what is in focus."""

from peaking.sources.demo.camera import SWEEP_SECONDS, DemoCamera
from peaking.sources.demo.scene import SUBJECTS, DemoScene

__all__ = ["SUBJECTS", "SWEEP_SECONDS", "DemoCamera", "DemoScene"]
