"""Logs on the host: downloading, verifying, reading and exporting."""
