"""The host's end of the console."""
