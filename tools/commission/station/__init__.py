"""The acceptance sheet of a station."""
