"""Fault codes. The host's table gives each one's cause and remedy."""

NONE = 0

# Disturbances that are only ever reported.
LONG_CLOSURE = 1
SIGNAL_LIT = 2
LOG_FAILED = 3
STEP_MISSING = 4
STEP_LATE = 5
OUT_OF_TURN = 6
NOT_RETURNED = 7
TWINS_DISAGREE = 8
CROSSING_DISTURBED = 9
NO_TRAIN = 10

# Disturbances that also light the road signals where the site asks for it.
FIRST_WARNING = 11
COUNT_UNKNOWN = 11
MAIN_FILAMENT = 12
RESERVE_FILAMENT = 13
MAINS_LOST = 14
RECTIFIER_LOST = 15
BOOM_DAMAGED = 16
STORE_FAILED = 17

FIRST_FAILURE = 18
LAMP_OUT = 18
SIGNAL_DARK = 19
BARRIER_LATE = 20
BARRIER_MOVED = 21
BARRIER_CONTACTS = 22
BOOM_BROKEN = 23
UNANNOUNCED_WHEEL = 24
HEAD_FAULT = 25
HEAD_STALE = 26
COUNT_DISTURBED = 27
IO_LOST = 28
BATTERY_LOW = 29
NOT_PROTECTED = 30
CROSSING_FAILED = 31

NAMES = (
    "none",
    "long-closure",
    "signal-lit",
    "log-failed",
    "step-missing",
    "step-late",
    "out-of-turn",
    "not-returned",
    "twins-disagree",
    "crossing-disturbed",
    "no-train",
    "count-unknown",
    "main-filament",
    "reserve-filament",
    "mains-lost",
    "rectifier-lost",
    "boom-damaged",
    "store-failed",
    "lamp-out",
    "signal-dark",
    "barrier-late",
    "barrier-moved",
    "barrier-contacts",
    "boom-broken",
    "unannounced-wheel",
    "head-fault",
    "head-stale",
    "count-disturbed",
    "io-lost",
    "battery-low",
    "not-protected",
    "crossing-failed",
)
