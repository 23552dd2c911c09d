"""What a spectrum shows: splittings, lines and shifts."""
