"""Tables of offsets, in whatever layout and units people keep them.

Cells become a `Table` of the numbers as written (`long`, `pairs`, `wide`, `chines`). That is put into metres
(`scaling`), checked for typing errors and missing parts (`checks`), turned the right way up and, if coarse,
faired (`reader`).
"""

from michell.files.tables.reader import read_table

__all__ = ["read_table"]
