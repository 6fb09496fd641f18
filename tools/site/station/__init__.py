"""A station: its geography, the interlocking that follows from it, and its checks."""
