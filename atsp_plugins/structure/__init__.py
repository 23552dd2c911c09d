"""What a level is: its composition, its energy, and whether its files belong together."""
