"""Running attitude: sinkage, trim and thrust against speed, with squat and fins."""
