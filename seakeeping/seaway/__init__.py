"""A vessel in an irregular sea: its statistics, its comfort, and the speed that it can hold."""
