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
NOT_JUDGING = 11

# Disturbances that also light the road signals where the site asks for it.
FIRST_WARNING = 12
COUNT_UNKNOWN = 12
MAIN_FILAMENT = 13
RESERVE_FILAMENT = 14
MAINS_LOST = 15
RECTIFIER_LOST = 16
BOOM_DAMAGED = 17
STORE_FAILED = 18

FIRST_FAILURE = 19
LAMP_OUT = 19
SIGNAL_DARK = 20
BARRIER_LATE = 21
BARRIER_MOVED = 22
BARRIER_CONTACTS = 23
BOOM_BROKEN = 24
UNANNOUNCED_WHEEL = 25
HEAD_FAULT = 26
HEAD_STALE = 27
COUNT_DISTURBED = 28
IO_LOST = 29
BATTERY_LOW = 30
NOT_PROTECTED = 31
CROSSING_FAILED = 32
SHORT_WARNING = 33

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
    "not-judging",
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
    "short-warning",
)
