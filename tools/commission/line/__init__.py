"""The acceptance sheet of a line."""
