"""The line between stations: automatic block, consent and lock-and-block."""
