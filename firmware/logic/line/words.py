"""A line's commands, and its reasons for refusing one."""

RESET = "reset"
SWEEP = "sweep"
ON_SIGHT = "on-sight"
CLEAR = "clear"
STOP = "stop"
ASK = "ask"
AGREE = "agree"
CONSENT = "consent"
CANCEL = "cancel"
BLOCK = "block"
GIVE_BACK = "give-back"
RELEASE = "release"
DAY = "day"
NIGHT = "night"
START = "start"

# By the ending of their counter's name.
COUNTED = {RESET: ".resets", SWEEP: ".resets", ON_SIGHT: ".on_sights", RELEASE: ".releases"}

HELP = """reset|reset SECTION [sweep]|resets a section, and is counted
on-sight|on-sight SIGNAL|lets one train pass it at stop, and is counted
clear|clear SIGNAL|clears an exit signal for one train
stop|stop SIGNAL|restores an exit signal, or ends an on-sight authority
ask|ask TRACK|asks the other station for the line
agree|agree TRACK|gives it the direction
consent|consent TRACK|lets it send one train
cancel|cancel TRACK|takes back a request, or a consent that was not used
block|block TRACK|hands the line to the far end, behind a train
give-back|give-back TRACK|frees the line when the train has arrived
release|release TRACK|the emergency release, which is counted
lamps|lamps day, lamps night|the lamps' voltage along the line
diesel|diesel start, diesel stop|the standby generator"""

HEAD_NOT_FREE = "head-not-free"
NEEDS_SWEEP = "needs-sweep"
SECTION_OCCUPIED = "section-occupied"
NOT_AT_STOP = "not-at-stop"
NO_DIRECTION = "no-direction"
NO_ANSWER = "no-answer"
NOT_STORED = "not-stored"
BUSY = "busy"
STOPPED = "stopped"
NO_CONSENT = "no-consent"
LINE_LOCKED = "line-locked"
LINE_NOT_CLEAR = "line-not-clear"
EXIT_SET = "exit-set"
NOT_ASKED = "not-asked"
BOTH_ASKING = "both-asking"
ALREADY_GIVEN = "already-given"
ALREADY_HELD = "already-held"
AUTOMATIC = "automatic"
NOT_CLEARED = "not-cleared"
NOT_BLOCKED = "not-blocked"
NOT_ARRIVED = "not-arrived"
NOTHING_LOCKED = "nothing-locked"
NOT_PERMITTED = "not-permitted"
CANNOT_CLEAR = "cannot-clear"
NIGHT_ELSEWHERE = "night-elsewhere"

# What a case can answer to a station, in three bits. 0 is no answer yet, and 1 is done.
ANSWERS = (
    NO_ANSWER,
    "",
    HEAD_NOT_FREE,
    NEEDS_SWEEP,
    SECTION_OCCUPIED,
    NOT_AT_STOP,
    NO_DIRECTION,
    AUTOMATIC,
)
