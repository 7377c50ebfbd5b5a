"""``michell example``: case files to start from."""

from pathlib import Path

import click

from michell_design.cases import example_files
from michell_design.output import options
from michell_design.output.terminal import plain_messages, refuse_existing, report_written


@click.command()
@plain_messages()
@click.argument("name", required=False)
@options.output_option("Where to write it.  [default: NAME.toml]")
@options.force_option
def example(name: str | None, output: Path | None, force: bool) -> None:
    """List the example cases, or write one out.

    \b
    Example:
      michell example catamaran
      michell resistance catamaran.toml
    """
    from michell.files import write_text

    texts = {stem: path.read_text(encoding="utf-8") for stem, path in example_files().items()}
    if name is None and output is None:
        width = max(map(len, texts))
        for stem, text in texts.items():
            click.echo(f"{stem:{width}}  {text.splitlines()[0].removeprefix('# ')}")
        return
    name = (name or "").removesuffix(".toml")
    if name not in texts:
        raise click.UsageError(f"Give the name of an example: {', '.join(texts)}.")
    output = output or Path(f"{name}.toml")
    if output.suffix.lower() != ".toml":
        raise click.UsageError("The name of a case file must end in .toml.")
    if not force:
        refuse_existing([output])
    write_text(output, texts[name])
    report_written([output])
