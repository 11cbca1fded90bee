"""`peaking cameras`: the cameras by name."""

import logging

import click

from peaking.cli.source_flags import backend_flag

log = logging.getLogger(__name__)


@click.command()
@backend_flag
def cameras(backend: str | None) -> None:
    """List the cameras.

    Give an index, a name or a device to `peaking live`.
    """
    from peaking.sources.cameras.devices import NO_CAMERA, list_cameras

    found = list_cameras(backend or "auto")
    if not found:
        log.info(NO_CAMERA)
    width = max((len(camera.name) for camera in found), default=0)
    for camera in found:
        device = camera.path if camera.path.startswith("/dev/") else ""
        click.echo(f"{camera.index}  {camera.name:{width}}  {device}".rstrip())
