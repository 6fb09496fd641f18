"""Which faults of the field and the controllers a rig can cause."""

from ..field.field import Field
from .plan import Rig

_INSIDE = ("freeze", "crash", "bus", "link", "store", "log")
# These change a current, which no relay can.
_CURRENTS = (".ageing", ".open", ".short", ".drift")


def drop_faults_out_of_reach(field: Field, rig: Rig) -> None:
    points = rig.points
    switched = {f"{it}.power" for it in points.units if it in rig.file.power}
    if all(map(rig.switch_of, points.channels)):
        switched.add("power")
    # With one controller its name is in no fault's, and may also be a track's.
    owners = tuple(f"{it}." for it in points.units if len(points.units) > 1)
    for name in list(field.faults):
        inside = name in (*_INSIDE, "power") or name.startswith(("module.", *owners))
        if (inside and name not in switched) or (
            name.endswith(_CURRENTS) and not points.monitoring
        ):
            del field.faults[name]
