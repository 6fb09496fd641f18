"""A station's commands, and its reasons for refusing one."""

ROUTE, CANCEL, STOP, THROW, LOCAL, RELEASE, CALL_ON, FORCE, RESET = range(9)
# The counters of RELEASE and of those after it.
COUNTERS = ("route.releases", "signal.call_ons", "points.emergency_throws", "section.resets")

HELP = """route|route FROM TO [variant N]|asks for a train's route
shunt|shunt FROM TO [variant N]|asks for a shunting route
cancel|cancel FROM TO|takes back a route that is not locked yet
stop|stop SIGNAL|restores a signal. Its route stays locked
release|release FROM TO|the emergency release of a route, which is counted
call-on|call-on SIGNAL|calls a train on over the route asked for, and is counted
on-sight|on-sight SIGNAL|the same at an exit signal
points|points NAME POSITION [emergency]|throws them normal or reverse. An emergency is counted
local|local NAME on, or off|gives points to their local button, or takes them back
reset|reset SECTION|frees a held section, and is counted"""

CONFLICT = "route-conflict"
ROUTE_USED = "route-used"
ROUTE_LOCKED = "route-locked"
NO_ROUTE = "no-route"
NO_VARIANT = "no-variant"
POINTS_LOCKED = "points-locked"
POINTS_LOCAL = "points-local"
POINTS_UNDETECTED = "points-undetected"
CRANKED = "points-cranked"
TRAILED = "points-trailed"
NO_MOTORS = "no-motors"
NOT_HELD = "not-held"
LINE_NOT_FREE = "line-not-free"
SECTION_OCCUPIED = "section-occupied"
NOT_AT_STOP = "not-at-stop"
NOT_STORED = "not-stored"
STOPPED = "stopped"
BUSY = "busy"
