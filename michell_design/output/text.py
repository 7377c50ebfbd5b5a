"""Users' text, made safe to show."""

from collections.abc import Mapping, Sequence


def printable(text: str) -> str:
    """Spell out the characters that a terminal would obey instead of showing, and that SVG cannot hold."""
    if text.isprintable():  # A report's pictures are long texts.
        return text
    return "".join(character if character.isprintable() else ascii(character)[1:-1] for character in text)


def shortened(text: str, length: int) -> str:
    """Return printable text of at most `length` characters."""
    shown = printable(text)
    return shown if len(shown) <= length else shown[: length - 1] + "…"


def csv_text(columns: Mapping[str, Sequence[float | None]]) -> str:
    """Return a row of names, then the numbers at full precision. None is an empty cell."""
    rows = (
        ",".join("" if value is None else str(value) for value in row) for row in zip(*columns.values(), strict=True)
    )
    return "\n".join([",".join(columns), *rows])
