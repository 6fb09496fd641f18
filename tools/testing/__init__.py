"""Bench tests: what the acceptance sheet and the pytest fixture share."""
