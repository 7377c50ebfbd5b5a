"""From resistance to the engines: the power that a speed needs, and the speed that a power reaches."""
