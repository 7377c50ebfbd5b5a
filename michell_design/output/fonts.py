"""Fonts for the letters that matplotlib's own lacks, such as those of a Chinese or Japanese name."""

import contextlib
import functools
from collections.abc import Iterator

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.font_manager import FontEntry, fontManager
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

from michell import Finding

NO_FONT = Finding(
    "missing-font",
    "No installed font has all the letters of a name, so pictures show boxes for some. "
    "Install one that has them, such as Noto Sans CJK, or give another name.",
)
_BOX = "\N{WHITE SQUARE}"


def supply_fonts(figure: Figure) -> tuple[Finding, ...]:
    """Give each text the installed fonts that its letters need. Warn of letters that become boxes instead."""
    boxed = False
    for text in figure.findobj(Text):
        if text.get_text().isascii():
            continue
        own = font_manager.findfont(text.get_fontproperties())
        missing = _lacking(own, frozenset(text.get_text()) - {"\n"})
        fonts, missing = _fonts_with(missing)
        if fonts:
            text.set_fontfamily([*text.get_fontfamily(), *(font.name for font in fonts)])
            if not all(_has_bold(font.name) for font in fonts):  # Or matplotlib would log that it has none.
                text.set_fontweight(fonts[0].weight)
        if missing:
            text.set_text(text.get_text().translate(dict.fromkeys(map(ord, missing), _BOX)))
            boxed = True
    return (NO_FONT,) if boxed else ()


@functools.lru_cache(64)
def _fonts_with(letters: frozenset[str]) -> tuple[tuple[FontEntry, ...], frozenset[str]]:
    """The fewest fonts that have these letters, so that a name is in one style, and the letters that none has."""
    if not letters:
        return (), letters
    lacks = [(_lacking(font.fname, letters), font) for font in _upright_fonts()]
    chosen = []
    while letters:
        rest, font = min(((letters & lack, font) for lack, font in lacks), key=lambda pair: len(pair[0]))
        if rest == letters:
            break
        chosen.append(font)
        letters = rest
    return tuple(chosen), letters


def _upright_fonts() -> Iterator[FontEntry]:
    """One font of each family, with those most like the rest of a plot first."""
    # matplotlib lists the fonts only once, and so misses any that was installed later.
    for path in set(font_manager.findSystemFonts()) - {font.fname for font in fontManager.ttflist}:
        with contextlib.suppress(OSError, RuntimeError, ValueError):
            fontManager.addfont(path)
    seen = set()
    for font in sorted(fontManager.ttflist, key=lambda font: (font.weight != 400, "Sans" not in font.name, font.name)):
        # The Last Resort font claims every letter, and draws a box for each.
        if font.style == "normal" and font.name not in seen and "lastresort" not in font.name.lower().replace(" ", ""):
            seen.add(font.name)
            yield font


def _lacking(path: str, letters: frozenset[str]) -> frozenset[str]:
    try:
        font = FT2Font(path)
    except (OSError, RuntimeError):  # It was removed, or is damaged.
        return letters
    return frozenset(letter for letter in letters if not font.get_char_index(ord(letter)))


def _has_bold(family: str) -> bool:
    return {400, 700} <= {font.weight for font in fontManager.ttflist if font.name == family}
