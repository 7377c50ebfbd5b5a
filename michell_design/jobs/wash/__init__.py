"""The wash: wave height, period, energy and drawdown against speed and distance from the track."""
