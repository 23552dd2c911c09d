"""The angular core: remove one or two electrons from a state, and get every quantity from that."""
