"""The waves that a vessel leaves, by thin-ship theory: their pattern, their spectrum and the wash at a distance.

`__all__` is what the project's other packages may use besides the public names. It is not itself public.
"""

from michell.pattern.curve import speeds_under

__all__ = ["speeds_under"]
