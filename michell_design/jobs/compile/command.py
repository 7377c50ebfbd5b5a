"""``michell compile``: every kernel, ahead of its use."""

import click

from michell_design.output.terminal import plain_messages
from michell_design.output.text import printable


@click.command("compile")
@plain_messages()
def compile_ahead() -> None:
    """Compile all kernels now, so that no later run waits.

    Use it to build a container, or before a cluster's jobs start. NUMBA_CACHE_DIR names the folder that keeps them.

    \b
    Example:
      michell compile
    """
    from michell.base import watching_compilation
    from michell_design.jobs.compile.kernels import compile_kernels

    unsaved: list[str] = []
    with watching_compilation(unsaved=unsaved.append):
        compile_kernels()
    if unsaved:
        mend = "Set NUMBA_CACHE_DIR to a folder that can be written, on a disk with free space."
        raise click.ClickException(printable(f"The kernels could not be kept ({unsaved[0]}). {mend}"))
    click.echo("All kernels are ready.")
