"""The thin-ship flow: a vessel's sources, the integral over wave angles, and the range in which it holds."""
