"""Wayside: open firmware for railway level-crossing and block-case controllers. Not certified."""

__version__ = "0.1.0"
