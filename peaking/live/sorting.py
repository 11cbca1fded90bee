"""Putting a folder's pictures in order of sharpness, while they can still be browsed."""

from peaking.focus.analyser import Analyser, with_native_score
from peaking.live.state import LiveState
from peaking.live.switching import adopt
from peaking.sources.files.clip import loaded_frames
from peaking.sources.files.folder import Folder, FolderClip

_WORKING_SECONDS = 60


def toggle_order(state: LiveState, folder: Folder) -> None:
    """The scores are those of the metered region, if there is one."""
    settings, region, ticket = state.settings, state.region, object()

    def scored() -> FolderClip:
        scores, clip = {}, folder.clip.reordered(None)
        for frame in loaded_frames(clip):
            if state.quitting or state.source is not folder or state.opening is not ticket:
                break
            state.say(f"Scoring {frame.index + 1} of {len(clip.photos)}", _WORKING_SECONDS)
            plane = frame.picture.plane()
            focus = with_native_score(Analyser().analyse(plane, settings), plane, settings)
            scores[frame.index] = focus.score(region and region.box(frame.picture.size))
        return clip.reordered(scores)

    def show(clip: FolderClip) -> None:
        if state.source is folder and state.opening is ticket:
            view = state.spot, state.region
            again = Folder(clip, loop=folder.looping, paused=True)
            adopt(state, again, state.source_name, state.request)
            state.spot, state.region = view
            state.say("Sharpest first" if clip.is_sorted else "In order of name")
        elif state.notice.startswith("Scoring"):
            state.say("")

    state.opening = ticket
    if folder.clip.is_sorted:
        show(folder.clip.reordered(None))
    else:
        state.meanwhile(scored, show)
