"""The waves at one speed: the far pattern behind the vessel, or the flow near the hull by panels."""
