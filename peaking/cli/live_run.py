"""One run of the live view: choosing the outputs, running the loop, and the summary."""

import logging
import math
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from types import FrameType

from peaking.cli.live_plan import BUDGET_SHARE, Plan
from peaking.cli.terminal import TerminalOutput, UnseenOutput
from peaking.errors import PeakingError
from peaking.focus.budget import Budget
from peaking.live.loop import Ending, Loop, Output
from peaking.live.state import LiveState
from peaking.live.tally import Tally
from peaking.page.address import Listener, listen
from peaking.saving.files import check_target
from peaking.saving.saver import Saver
from peaking.sources.demo import SWEEP_SECONDS
from peaking.sources.opening import DEMO, open_source
from peaking.sources.urls import as_local
from peaking.window.output import WindowOutput
from peaking.window.probe import why_no_window

_log = logging.getLogger(__name__)
_SAME_SIGNAL_SECONDS = 0.5


def run_live(plan: Plan) -> tuple[str, bool]:
    """Run to the end. Returns the summary, and whether everything asked for was saved."""
    if plan.record:
        inputs = [Path(as_local(plan.source))] if plan.source else []
        check_target(plan.record, force=plan.force, inputs=inputs)
    no_window = None if plan.headless else why_no_window()
    has_window = not plan.headless and not no_window
    has_terminal = sys.stdout.isatty() or sys.stderr.isatty()

    with ExitStack() as stack:
        listener = None
        if plan.serve or no_window:
            listener = stack.enter_context(closing(listen(plan.serve)))
        source = stack.enter_context(open_source(plan.source, plan.request))
        saver = Saver(plan.save_to, highlights=plan.record_highlights)
        state = LiveState(source, plan.settings, saver, full_screen=plan.full_screen)
        stack.enter_context(_quitting_on_signals(state))
        stack.callback(saver.close)
        if plan.record:
            saver.start_recording(plan.record, force=plan.force)
        _log.info("%s", source.description)
        if no_window:
            _log.info("no window: %s", no_window)
        outputs = _open_outputs(stack, state, listener, has_window)

        budget = Budget(plan.budget_ms or None)
        loop = Loop(
            state,
            outputs,
            budget,
            budget_share=BUDGET_SHARE if plan.budget_ms is None else None,
            always_meter=bool(listener) or not has_window,
        )
        loop.run(_ending(plan, has_window, has_terminal))
    if not loop.tally.frames and source.ended:
        raise PeakingError(f"{source.description} gave no picture")
    return _summary(state, loop.tally, budget), not saver.failed


def _open_outputs(
    stack: ExitStack, state: LiveState, listener: Listener | None, has_window: bool
) -> list[Output]:
    outputs: list[Output] = []
    if has_window:
        outputs.append(stack.enter_context(closing(WindowOutput(state))))
    if listener:
        from peaking.page.output import PageOutput  # aiohttp takes a while to load

        outputs.append(stack.enter_context(closing(PageOutput(state, listener))))
        for link in listener.links():
            _log.info("watch at %s", link)
    if not outputs:
        outputs.append(UnseenOutput())
    if not has_window and sys.stderr.isatty():
        outputs.append(stack.enter_context(closing(TerminalOutput(state, sys.stderr))))
    return outputs


def _ending(plan: Plan, has_window: bool, has_terminal: bool) -> Ending:
    """A run that nobody can be watching or stopping must end by itself where it can."""
    if plan.frames:
        return Ending(frames=plan.frames, with_source=True)
    if has_window or plan.serve:
        return Ending()
    if plan.source == DEMO and not has_terminal:
        return Ending(seconds=SWEEP_SECONDS)
    return Ending(with_source=plan.headless or not has_terminal)


@contextmanager
def _quitting_on_signals(state: LiveState) -> Iterator[None]:
    """The first signal ends the run in good order; one more interrupts whatever holds it up."""
    first_at = math.inf

    def on_signal(number: int, frame: FrameType | None) -> None:
        nonlocal first_at
        first_at = min(first_at, state.clock())
        state.quitting = True
        # A program that started this one may pass on the same Ctrl-C, an instant later.
        is_repeat = state.clock() - first_at > _SAME_SIGNAL_SECONDS
        if is_repeat and number == signal.SIGINT and not state.saver.busy:
            raise KeyboardInterrupt

    previous = {}
    if threading.current_thread() is threading.main_thread():
        for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
            number = getattr(signal, name, None)
            # A run under nohup is meant to outlive its terminal.
            if number and (name != "SIGHUP" or signal.getsignal(number) != signal.SIG_IGN):
                previous[number] = signal.signal(number, on_signal)
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def _summary(state: LiveState, tally: Tally, budget: Budget) -> str:
    if not tally.frames:
        return "0 frames"
    pace = ""
    if tally.seconds > 0:
        pace = f" in {tally.seconds:.1f} s ({(tally.frames - 1) / tally.seconds:.1f} fps)"
    lines = [
        f"{tally.frames} frame{'s' * (tally.frames != 1)}{pace}, {state.source.dropped} dropped",
        f"{state.settings.detector}: median {tally.percentile(50):.1f} ms, "
        f"99th percentile {tally.percentile(99):.1f} ms, "
        + (f"budget {budget.ms:.3g} ms" if budget.ms else "no budget"),
    ]
    if tally.reduced:
        lines.append(f"{tally.reduced} of {tally.frames} frames saved time: {tally.note}")
    if state.meter.history and state.scene:
        lines.append(
            f"focus score: best {state.meter.best:.1f}, last {state.meter.value:.1f} "
            f"({100 * state.scene.focus.lit_share:.2f} % of the last frame lit)"
        )
    return "\n".join([*lines, *state.saver.results])
