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
CHANNEL_ISOLATED = 12
LOOP_DRIFT = 13

# Disturbances that also light the road signals where the site asks for it.
FIRST_WARNING = 14
COUNT_UNKNOWN = 14
MAIN_FILAMENT = 15
RESERVE_FILAMENT = 16
MAINS_LOST = 17
RECTIFIER_LOST = 18
BOOM_DAMAGED = 19
STORE_FAILED = 20
CHANNEL_LOST = 21
HALF_SWITCH_ON = 22
HALF_SWITCH_OFF = 23
STILL_OCCUPIED = 24

FIRST_FAILURE = 25
LAMP_OUT = 25
SIGNAL_DARK = 26
BARRIER_LATE = 27
BARRIER_MOVED = 28
BARRIER_CONTACTS = 29
BOOM_BROKEN = 30
UNANNOUNCED_WHEEL = 31
HEAD_FAULT = 32
HEAD_STALE = 33
COUNT_DISTURBED = 34
IO_LOST = 35
BATTERY_LOW = 36
NOT_PROTECTED = 37
CROSSING_FAILED = 38
SHORT_WARNING = 39
BOTH_ISOLATED = 40
LOOP_OPEN = 41
LOOP_SHORT = 42
CONTACTS_ALIKE = 43
TRAIN_VANISHED = 44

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
    "channel-isolated",
    "loop-drift",
    "count-unknown",
    "main-filament",
    "reserve-filament",
    "mains-lost",
    "rectifier-lost",
    "boom-damaged",
    "store-failed",
    "channel-lost",
    "half-switch-on",
    "half-switch-off",
    "still-occupied",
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
    "both-isolated",
    "loop-open",
    "loop-short",
    "contacts-alike",
    "train-vanished",
)
