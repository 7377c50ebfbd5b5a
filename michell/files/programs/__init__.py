"""Readers of the files of other ship-design programs."""

from michell.files.programs.delftship import read_delftship, read_freeship
from michell.files.programs.ghs import read_ghs
from michell.files.programs.michlet import read_michlet, read_michlet_table
from michell.files.programs.pdstrip import read_pdstrip

__all__ = ["read_delftship", "read_freeship", "read_ghs", "read_michlet", "read_michlet_table", "read_pdstrip"]
