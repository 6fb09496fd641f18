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
DISTURBANCE_TEST = 14

# Disturbances that also light the road signals where the site asks for it.
FIRST_WARNING = 15
COUNT_UNKNOWN = 15
MAIN_FILAMENT = 16
RESERVE_FILAMENT = 17
MAINS_LOST = 18
RECTIFIER_LOST = 19
BOOM_DAMAGED = 20
STORE_FAILED = 21
CHANNEL_LOST = 22
HALF_SWITCH_ON = 23
HALF_SWITCH_OFF = 24
STILL_OCCUPIED = 25

FIRST_FAILURE = 26
LAMP_OUT = 26
SIGNAL_DARK = 27
BARRIER_LATE = 28
BARRIER_MOVED = 29
BARRIER_CONTACTS = 30
BOOM_BROKEN = 31
UNANNOUNCED_WHEEL = 32
HEAD_FAULT = 33
HEAD_STALE = 34
COUNT_DISTURBED = 35
IO_LOST = 36
BATTERY_LOW = 37
NOT_PROTECTED = 38
CROSSING_FAILED = 39
SHORT_WARNING = 40
BOTH_ISOLATED = 41
LOOP_OPEN = 42
LOOP_SHORT = 43
CONTACTS_ALIKE = 44
TRAIN_VANISHED = 45
FAILURE_TEST = 46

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
    "disturbance-test",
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
    "failure-test",
)
