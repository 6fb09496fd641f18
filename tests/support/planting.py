"""Bugs that a test plants in the logic, with pytest's monkeypatch."""

from wayside.firmware.logic.station import locks


def instead(kind, method, spoilt):
    """`spoilt` gets the sound method first."""

    def plant(patch):
        sound = getattr(kind, method)
        patch.setattr(kind, method, lambda self, *rest: spoilt(sound, self, *rest))

    return plant


def spoilt_rows(spoil):
    """`spoil` changes a route each time that it has taken on a row."""

    def spoilt(sound, self, *rest):
        sound(self, *rest)
        spoil(self)

    return instead(locks.Locks, "turn_to", spoilt)
