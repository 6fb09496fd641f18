"""Station interlocking. It runs tables that the host derives from the track layout."""
