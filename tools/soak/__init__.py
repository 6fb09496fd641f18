"""Random traffic, for days on end."""
