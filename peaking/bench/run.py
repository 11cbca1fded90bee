"""One run of the benchmark."""

import logging
import os
import platform
import re
from collections import defaultdict
from contextlib import suppress
from pathlib import Path
from typing import Any

import cv2
import numba

from peaking.bench import footprint, rates
from peaking.bench.pictures import fitted, sample
from peaking.bench.plan import SIZES, Plan
from peaking.bench.replay import replays
from peaking.bench.whole_path import viewer_costs
from peaking.compute.workers import thread_count
from peaking.sources.urls import without_secrets

Report = dict[str, Any]  # facts about the run, then a list of rows for each section
_log = logging.getLogger(__name__)
_LEAST_BUDGETED = 200  # frames, for a share to mean something


def run_bench(plan: Plan) -> Report:
    pictures = sample(plan.source)
    cv2.setNumThreads(thread_count())
    sections: dict[str, list[rates.Row]] = defaultdict(list)

    def add(section: str, size: str, rows: Any) -> None:
        sections[section] += [{"size": size} | row for row in rows]

    for size in plan.sizes:
        _log.info("measuring %s", size)
        frames = [fitted(picture, SIZES[size]) for picture in pictures]
        add("detector_alone", size, rates.detectors_alone(frames, plan.detectors, plan.frames))
        add("pipeline", size, rates.pipelines(frames, plan.detectors, plan.frames))
        for name in plan.main_detectors if size == plan.main_size else ():
            add("worst_case", size, rates.worst_cases(frames, name, plan.frames))
        for name in plan.main_detectors if plan.budget_ms else ():
            count = max(plan.frames, _LEAST_BUDGETED)
            add("budget", size, [rates.under_budget(frames, name, plan.budget_ms or 0, count)])
        if size in (plan.main_size, "4K"):
            add("replay", size, replays(frames, plan.main_detectors, plan.frames))
            add("viewer", size, viewer_costs(frames, plan.main_detectors, plan.frames))
    for name in plan.main_detectors if plan.full else ():
        _log.info("measuring the memory and start-up of %s", name)
        add("memory", "1080p", [footprint.memory(name)])
        add("start_up", "720p", [footprint.start_up(name)])
    return {
        "source": without_secrets(plan.source),
        "frames": plan.frames,
        "processor": _processor(),
        "cores": os.cpu_count(),
        "threads": thread_count(),
        "opencv": cv2.__version__,
        "numba": numba.__version__,
        **sections,
    }


def _processor() -> str:
    with suppress(OSError):
        if named := re.search(r"^model name\s*: (.+)", Path("/proc/cpuinfo").read_text(), re.M):
            return named[1]
    return platform.processor() or platform.machine()
