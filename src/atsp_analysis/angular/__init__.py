"""The angular core: remove one electron from a state, and get every one-body quantity from that."""
