"""The event log: what is recorded, how it is written down, and the ring that holds it."""
