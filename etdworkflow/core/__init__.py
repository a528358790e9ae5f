"""Settings, the database base, the clock, errors, and the safe readers of outside input."""
