"""The library's messages name keywords. A command shows them as its flags."""

import re

from michell_design.output.flags import BODY, flag, negation

_NAME = rf"\b(?:{'|'.join(BODY)})\b"
# A sentence that asks for options, and each one in it. "Give the stations in order" speaks of the file instead.
_REQUEST = re.compile(r"\b(?<!not )(?:[Gg]ive|[Ll]eave out) .*?(?:\. |$)")
_ITEM = re.compile(rf"(\b[Gg]ive|\bout|\band|\bor|,) (?:its |the (?!stations|waterlines|name))?({_NAME})(?![=`-])")
_KEYWORD = re.compile(
    rf"""(?<![\w/\\.'"-]) (?P<tick>`)? (?P<name>{_NAME})
    (?P<setting> = (?: ['"](?P<text>[^'"]*)['"] | [\[(](?P<list>[^\])]*)[\])] | (?P<word>\.\.\.|[\w.+-]*\w) )? )?
    (?(tick)`) (?![\w/\\]|\.\w)""",
    re.VERBOSE,
)


def as_flags(message: str) -> str:
    """Turn the keywords in a reader's message into flags, and leave the same words alone where they are prose."""

    def written(match: re.Match[str]) -> str:
        name = match["name"]
        if not (match["tick"] or match["setting"] or "_" in name):
            return match[0]
        if name == "layers" and match["setting"]:  # One flag each, and in quotes, since a layer's name may hold blanks.
            layers = [match["text"]] if match["text"] else re.findall(r"""['"](.+?)['"]""", match["list"] or "")
            return " ".join(f'{flag(name)} "{layer}"' for layer in layers) or flag(name)
        value = match["text"] or match["word"] or (match["list"] or "").replace(" ", "")
        if value == "False":
            return negation(name)
        return flag(name) if value in ("", "True") else f"{flag(name)} {value}"

    def requested(match: re.Match[str]) -> str:
        return _ITEM.sub(lambda item: f"{item[1]} {flag(item[2])}", match[0])

    return _KEYWORD.sub(written, _REQUEST.sub(requested, message))
