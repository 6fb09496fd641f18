"""Rigs: the field model wired to a physical controller."""
