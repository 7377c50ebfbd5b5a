"""The search for the design of least resistance or power that a case's ``[optimize]`` asks for."""
