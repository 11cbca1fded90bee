"""`peaking cameras`: the cameras by name."""

import logging
from itertools import groupby

import click

from peaking.cli.source_flags import backend_flag

log = logging.getLogger(__name__)


@click.command()
@click.option("--modes", is_flag=True, help="Add the sizes, rates and formats of each.")
@backend_flag
def cameras(modes: bool, backend: str | None) -> None:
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
        click.echo(f"{camera.key}  {camera.name:{width}}  {device}".rstrip())
        known = camera.modes() if modes else ()
        for (kind, size), alike in groupby(known, lambda m: (m.format, f"{m.width}x{m.height}")):
            rates = ", ".join(f"{mode.fps:.4g}" for mode in alike if mode.fps)
            click.echo(f"    {kind:4}  {size:>9}  {rates and rates + ' fps'}".rstrip())
        if modes and not known:
            click.echo("    the system does not tell its modes")
