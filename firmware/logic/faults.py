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
AUX_RED_OUT = 15
DIESEL_FAILED = 16
FUEL_LOW = 17
CASE_DISTURBED = 18
SECTION_IN_DOUBT = 19

# Disturbances that also light the road signals where the site asks for it.
FIRST_WARNING = 20
COUNT_UNKNOWN = 20
MAIN_FILAMENT = 21
RESERVE_FILAMENT = 22
MAINS_LOST = 23
RECTIFIER_LOST = 24
BOOM_DAMAGED = 25
STORE_FAILED = 26
CHANNEL_LOST = 27
HALF_SWITCH_ON = 28
HALF_SWITCH_OFF = 29
STILL_OCCUPIED = 30

FIRST_FAILURE = 31
LAMP_OUT = 31
SIGNAL_DARK = 32
BARRIER_LATE = 33
BARRIER_MOVED = 34
BARRIER_CONTACTS = 35
BOOM_BROKEN = 36
UNANNOUNCED_WHEEL = 37
HEAD_FAULT = 38
HEAD_STALE = 39
COUNT_DISTURBED = 40
IO_LOST = 41
BATTERY_LOW = 42
NOT_PROTECTED = 43
CROSSING_FAILED = 44
SHORT_WARNING = 45
BOTH_ISOLATED = 46
LOOP_OPEN = 47
LOOP_SHORT = 48
CONTACTS_ALIKE = 49
TRAIN_VANISHED = 50
FAILURE_TEST = 51
WRONG_LAMP = 52
SIGNAL_OUT = 53
SUPPLY_LOST = 54
SECTION_HELD = 55
NOT_COVERED = 56
NEIGHBOUR_LOST = 57
CASE_SILENT = 58
CASE_FAILED = 59
RED_OUT = 60
YELLOW_OUT = 61
GREEN_OUT = 62
WHITE_OUT = 63
POINTS_LOST = 64
POINTS_LATE = 65
POINTS_TRAILED = 66
POINTS_CRANKED = 67
CONTACTOR = 68
BUTTON_STUCK = 69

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
    "aux-red-out",
    "diesel-failed",
    "fuel-low",
    "case-disturbed",
    "section-in-doubt",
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
    "wrong-lamp",
    "signal-out",
    "supply-lost",
    "section-held",
    "not-covered",
    "neighbour-lost",
    "case-silent",
    "case-failed",
    "red-out",
    "yellow-out",
    "green-out",
    "white-out",
    "points-lost",
    "points-late",
    "points-trailed",
    "points-cranked",
    "contactor-stuck",
    "button-stuck",
)
