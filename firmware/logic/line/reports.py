"""The codes in which a case tells the stations of its faults."""

from .. import faults

FAULT_BITS = 4
SIGNAL_FAULTS = (
    faults.NONE,
    faults.MAIN_FILAMENT,
    faults.RESERVE_FILAMENT,
    faults.AUX_RED_OUT,
    faults.GREEN_OUT,
    faults.YELLOW_OUT,
    faults.RED_OUT,
    faults.SIGNAL_OUT,
    faults.WRONG_LAMP,
    faults.NOT_COVERED,
)
SUPPLY_BITS = 2
SUPPLY_FAULTS = (faults.NONE, faults.MAINS_LOST, faults.BATTERY_LOW, faults.SUPPLY_LOST)
WORST_BITS = 2
