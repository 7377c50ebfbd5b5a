"""``michell propeller``, and how the propulsors of any case are shown."""
