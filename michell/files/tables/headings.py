"""What the words in a table say: which quantity, in which unit, at which position. Other languages are translated."""

import codecs
import functools
import re
from collections.abc import Iterable
from typing import Literal, NamedTuple, TypeAlias

from michell.files.offsets.options import METRES
from michell.files.text.cells import Cell
from michell.files.text.numerals import IN_FEET, parse_number

Quantity: TypeAlias = Literal["x", "y", "z"]

_UNIT_NAMES = {
    "mm": r"mm|millimet(?:re|er)s?",
    "cm": r"cm|centimet(?:re|er)s?",
    "m": r"m|met(?:re|er|ro)s?",
    "ft": r"ft|feet|foot",
    # The word "in" is a unit only where nothing follows it.
    "in": r"inch(?:es)?|in(?= *(?:$|[)\]]))|(?<=[0-9] )in|(?<=[0-9])in",
}
_UNIT = re.compile(rf"(?<![a-z/])(?:{'|'.join(f'(?P<_{k}>{v})' for k, v in _UNIT_NAMES.items())})(?![a-z0-9²³^/])")
_PRIMES = re.compile(r"""(?<=[0-9])['"\u2032\u2033](?![a-z0-9'])""")
_RATIO = re.compile(r"(?:/|over|\bby|%(?: of)?) *\(?(?:0[.,]5 *|half *)?([lbtd])(?:pp|wl|bp|oa|max)?(?![a-z])")
_POSITION = re.compile(r"([^0-9]{0,30}?)(-?[.,]?[0-9][0-9.,]*(?:e[-+]?[0-9]+| *[0-9]{0,2}/[0-9]{1,2})?)([^0-9]{0,20})")
_WORDS: dict[Quantity, str] = {
    "y": r"y|hb|half|(?:half|semi)?(?:breadth|beam|width|manga)s?|offsets?",
    "x": r"x|longitudinal|distance|dist|length",
    "z": r"z|h|heights?|depths?|vertical|elevation|draft|draught",
}
# These name a line of the grid, which may be given by its number or by its position.
_LINES: dict[Quantity, str] = {
    "x": r"st|sta|stn|stations?|sections?|sec|frames?|fr|ord|ordinates?|spant",
    "z": r"[dl]?wl|w l|waterlines?|water lines?|waterplanes?",
}
_OTHER_CURVES = re.compile(r"\b(?:keel|sheer|deck|chine|knuckle|butt|buttocks?|diag|diagonal|area|max|rail)\b")
_ENDS = {
    "bow": re.compile(r"\b(?:f ?p|fpp|fwd|bow|stem|fore|forward)\b"),
    "stern": re.compile(r"\b(?:a ?p|app|aft|stern|transom)\b"),
}
_MARKED = re.compile(r"""['"fi]|[0-9]-[0-9]+-""")
_BASELINE = re.compile(r"b ?l|base|base ?line")

# For each meaning: whole words in the Latin and Cyrillic alphabets, then any part of a text in Chinese, Japanese or
# Korean. The first that matches counts, so a half-breadth comes before a breadth.
_TRANSLATIONS = {
    "half breadths": (
        r"halb(?:e ?)?breiten?|demi[- ]?largeurs?|semi[- ]?(?:mangas?|larghezz[ae]|bocas?)|medias? mangas?"
        r"|mezz[ae] larghezz[ae]|meias?[- ]bocas?|halve ?breedte[ns]?|halv(?:e ?)?bredd(?:er?|ar)?|puolilevey\w+"
        r"|полуширот\w*|полуширин\w*|ординат[ыа]",
        "半宽|半寬|半幅|반폭",
    ),
    "wl": (
        r"wasserlinien?|lignes? d'eau|flottaisons?|l[ií]neas? de agua|line[ae] d'acqua|linhas? d(?:'|e )[aá]gua"
        r"|waterlijn(?:en)?|va(?:tten|nn|nd)linj\w+|vesiviiva\w*|vl|l\.?a(?=\.? ?[0-9])|вл|ватерлини\w+",
        "(?<!设计)(?<!設計)水[线線]|수선",
    ),
    "dwl": (r"[ck]wl|[ckd]vl|квл|гвл", "设计水线|設計水線|計画喫水線|계획흘수선"),
    "station": (
        r"spant(?:en|er|e|nr|nummer)|spt|couples?|cuadernas?|secci[oó]n(?:es)?|estaci[oó]n(?:es)?|ordinata"
        r"|sezion[ei]|bali[sz]as?|se[cç]?[cç][aã]o|stasjon|kaari|шп|шпангоут\w*",
        "站号|站號|站位|站|ステーション|オーディネート|스테이션",
    ),
    "heights": (
        r"höhen?|hauteurs?|alturas?|altezz[ae]|hoogte[ns]?|höjd(?:er)?|hø[yj]der?|korkeu\w+|высот\w*|аппликат\w*",
        "高度|高さ|높이",
    ),
    "buttock": (r"schnitte?|батокс\w*", "纵剖线|縱剖線|バトック|버톡"),
    "distance": (r"abstand|abscisses?|abscisas?|distan[czt][iz]?a|afstand|avst[aå]nd|абсцисс\w*", "距离|距離|거리"),
    "baseline": (r"basis(?:linie|lijn)?|baslinje|оп|ол", "基线|基線|기선"),
    "keel": (r"kiel|quille|quilla|chiglia|quilha|köl|kjøl|køl|киль", "龙骨|龍骨|キール|용골"),
    "chine": (r"knick|kimm|bouchain|pantoque|spigolo|quina|knik|скула", "折角线|チャイン|차인"),
    "sheer": (r"schandeck|livet|cubierta|coperta|conv[eé]s|dek|däck|dekk|dæk|борт|палуба", "甲板|舷[边邊弧]|갑판"),
    "transom": (r"spiegel|tableau|espejo|specchio|akterspe\w+|agterspejl|транец", "[尾艉]封板|トランサム|트랜섬"),
    "ap": (r"кп", "[尾艉]垂[线線]"),
    "fp": (r"нп", "[首艏]垂[线線]"),
    "(mm)": (r"мм|mil[ií]metros|millimetri|millimètres", "毫米|ミリ|㎜"),
    "(cm)": (r"см", "厘米|㎝"),
    "(m)": (r"м|metri|mètres", "米|メートル"),
}
_LETTER = "[a-zß-ÿа-яё]"
_FOREIGN_WORD = re.compile(
    "|".join(f"((?<!{_LETTER})(?:{whole})(?!{_LETTER})|{part})" for whole, part in _TRANSLATIONS.values())
)
_MEANINGS = list(_TRANSLATIONS)
_CODE_PAGES = ("gb18030", "cp932", "cp949", "cp950", "cp1251")


class Heading(NamedTuple):
    """The meaning of a title, a column's name or a label such as `WL 1.5`."""

    quantity: Quantity | None = None
    #: Whether it names a station or waterline, and so may count them rather than measure.
    line: bool = False
    #: A key of `METRES`.
    unit: str | None = None
    #: The main dimension of which the values are shares: "l", "b" or "t"; or "%", if it is not named.
    ratio: str | None = None
    #: Its words, in lower case and without digits or punctuation.
    words: str = ""

    def has(self, pattern: str) -> bool:
        """Whether one of its words matches."""
        return re.search(rf"\b(?:{pattern})\b", self.words) is not None


@functools.lru_cache(maxsize=4096)
def heading(text: str) -> Heading:
    """Interpret the text of a title, a column's name or a label."""
    lowered = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text[:300]).lower().replace("_", " ")
    lowered = re.sub(r"(?<=[0-9])e[-+]?[0-9]+", "", lowered)  # An exponent is not a word.
    lowered = IN_FEET.sub("0 ft ", in_english(lowered))
    lowered = re.sub(r"\b(?:feet|ft)\W+in(?:ches|s)?\b", "ft", lowered)  # Such cells are read as feet.
    lowered = _PRIMES.sub(lambda mark: " (in) " if mark[0] in '"\u2033' else " ft ", lowered)
    units = {str(found.lastgroup)[1:] for found in _UNIT.finditer(lowered)} & METRES.keys()
    ratio = _RATIO.search(lowered)
    named = Heading(
        unit=units.pop() if len(units) == 1 else None,
        ratio=ratio[1].replace("d", "t") if ratio else "%" if lowered.rstrip(" )]").endswith("%") else None,
        words=" ".join(re.findall(r"[^\W\d]+", lowered)),
    )
    # In "height above keel", the keel is only the datum.
    if _OTHER_CURVES.search(re.split(r"\b(?:above|from|below)\b", named.words)[0]):
        return named
    for line, patterns in ((False, _WORDS), (True, _LINES)):
        for quantity, pattern in patterns.items():
            if named.has(pattern):
                return named._replace(quantity=quantity, line=line)
    return named


def position(cell: Cell) -> float | None:
    """The number in a cell that labels a station or a waterline: 1.5, `WL 1.5`, `z=1.5 m`, `0 (AP)`, `BL`."""
    if cell.value is not None:
        return cell.value
    text = cell.text.lower()
    if len(text) <= 50 and (feet := IN_FEET.search(text)):
        sign = "-" if text[: feet.start()].endswith("-") else ""
        return parse_number(sign + feet[0]) if _POSITION.fullmatch(text.replace(feet[0], "0 ", 1)) else None
    found = _POSITION.fullmatch(text)
    if not found:
        return 0.0 if _BASELINE.fullmatch(heading(cell.text).words) else None
    # Letters against the digits that make no word are a slip of the finger, as in 2O.
    after = heading(found[3])
    word = len(after.words) > 1 and after.words.strip("oli")
    if found[3][:1].isalpha() and not (word or after.unit or after.line or after.words in ("t", "d", "l")):
        return None
    if found[1] in ("o", "(") or found[3] == "-":  # Nor are accountants' negatives to pass for positive.
        return None
    return parse_number(found[2].rstrip(".,"), ".,")


def cell_unit(cells: Iterable[Cell]) -> str | None:
    """The unit that numbers carry themselves, as 2-6-0 and 30" do."""
    marked = (cell for cell in cells if _MARKED.search(cell.text) and cell.value is not None)
    return next((unit for cell in marked if (unit := heading(cell.text).unit)), None)


def ship_end(text: str) -> str | None:
    """Whether a label names the "bow" or the "stern"."""
    words = heading(text).words
    ends = [end for end, pattern in _ENDS.items() if pattern.search(words)]
    return ends[0] if len(ends) == 1 else None


def stated_units(texts: list[str]) -> dict[Quantity, str]:
    """The units that titles state, as in "Dimensions in mm" or "heights in m, half-breadths in mm"."""
    general: set[str] = set()
    units: dict[Quantity, str] = {}
    for text in texts:
        for clause in re.split(r"[;,\\]|\. |\band\b| / ", text[:500]):
            named = heading(_PRIMES.sub("", clause))
            # "Draft 6.15 m" gives a particular, and says nothing of the cells.
            if named.unit is None or re.search(rf"[0-9] *\(?(?:{_UNIT_NAMES[named.unit]})\b", clause.lower()):
                continue
            if named.quantity is None or named.has("all|offsets|units?|dimensions"):
                general.add(named.unit)
            else:
                units[named.quantity] = named.unit
    if len(general) == 1:
        return dict.fromkeys(_WORDS, general.pop()) | units
    return units


def in_english(text: str) -> str:
    """Translate the known words of a text in lower case."""
    return _FOREIGN_WORD.sub(lambda found: f" {_MEANINGS[(found.lastindex or 1) - 1]} ", text)


def find_code_page(content: bytes) -> str | None:
    """Return the Asian or Cyrillic code page in which these bytes spell known words. Return None for UTF-8."""

    def known(encoding: str) -> int:
        words = _FOREIGN_WORD.finditer(content.decode(encoding, errors="replace").lower())
        return sum(len(word[0]) for word in words if len(word[0]) > 1 and min(word[0]) > "\xff")

    try:
        codecs.getincrementaldecoder("utf-8")().decode(content)
    except UnicodeDecodeError:
        best = max(_CODE_PAGES, key=known)
        return best if known(best) and b"\0" not in content else None
    return None
