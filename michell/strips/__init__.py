"""The forces on a vessel in waves by strip theory (Salvesen, Tuck & Faltinsen 1970), on its real sections.

`sections` cuts the hulls and solves the flow round each section, and `forces` adds the strips up along each hull.
`far_field` finds the added resistance from the waves that they send out.
`__all__` is what the project's other packages may use. It is not itself public.
"""

from michell.strips.forces import strip_forces

__all__ = ["strip_forces"]
