"""One frame for each frame, without the combs that would pass for sharp detail."""

from collections import deque
from collections.abc import Iterable, Iterator
from fractions import Fraction

from peaking.sources.ffmpeg import av

Timed = tuple[float, av.VideoFrame]


class Deinterlacer:
    """It holds an interlaced frame back until the next one comes."""

    def __init__(self) -> None:
        self._graph: av.filter.Graph | None = None
        self._kind: tuple[int, int, str] | None = None
        self._times: deque[float] = deque()  # the filter rescales timestamps
        self._count = 0

    def push(self, time: float, frame: av.VideoFrame) -> list[Timed]:
        needs_it = frame.interlaced_frame and min(frame.width, frame.height) >= 8
        kind = (frame.width, frame.height, frame.format.name) if needs_it else None
        ready = [] if kind == self._kind else self.flush()
        self._kind = kind
        if kind is None:
            return [*ready, (time, frame)]
        self._graph = self._graph or _graph_for(frame)
        self._times.append(time)
        frame.pts, self._count = self._count, self._count + 1
        return ready + self._through(self._graph, frame)

    def flush(self) -> list[Timed]:
        graph, self._graph = self._graph, None
        ready = self._through(graph, None) if graph else []
        self._times.clear()
        return ready

    def _through(self, graph: av.filter.Graph, frame: av.VideoFrame | None) -> list[Timed]:
        graph.vpush(frame)
        ready = []
        while self._times:
            try:
                filtered = graph.vpull()
            except (BlockingIOError, EOFError):
                break
            ready.append((self._times.popleft(), filtered))
        return ready


def deinterlaced(frames: Iterable[Timed]) -> Iterator[Timed]:
    deinterlacer = Deinterlacer()
    for time, frame in frames:
        yield from deinterlacer.push(time, frame)
    yield from deinterlacer.flush()


def _graph_for(frame: av.VideoFrame) -> av.filter.Graph:
    graph = av.filter.Graph()
    source = graph.add_buffer(
        width=frame.width, height=frame.height, format=frame.format, time_base=Fraction(1, 25)
    )
    bwdif = graph.add("bwdif", "mode=send_frame")
    graph.link_nodes(source, bwdif, graph.add("buffersink")).configure()
    return graph
