"""The sum of resistance: a flow method's waves, and a correlation for each other component."""
