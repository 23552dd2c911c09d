"""The bundled wave functions: a catalogue and its data."""
