"""Puts logic, drivers and a platform together, on CPython and MicroPython alike."""

from ..firmware import counters
from ..firmware.config import Configuration
from ..firmware.log.recorder import Recorder
from ..firmware.log.ring import Ring
from ..firmware.log.writer import Writer
from ..firmware.logic.rack import Journal
from ..firmware.logic.railway import Railway
from ..firmware.scan import Scan
from ..hal.image import Image
from ..hal.interfaces import Driver, Platform

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, Callable


def modbus(image: Image, platform: Platform, bus: dict, counters: dict) -> Driver:
    # An image holds only what its site uses, and only CPython has pymodbus.
    from ..drivers.modbus.bus import Bus

    if "host" in bus:
        from ..drivers.modbus.tcp import TcpMaster

        host, port = platform.network_address(bus)
        return Bus(image, TcpMaster(host, port, bus["timeout_ms"]), bus, counters)
    from ..drivers.modbus.rtu import RtuMaster

    master = RtuMaster(platform.serial_port(bus), bus["timeout_ms"], bus["gap_ms"], bus["echo"])
    return Bus(image, master, bus, counters)


def assemble(
    config: Configuration,
    platform: Platform,
    journal: Journal,
    bus_driver: "Callable[[Image, Platform, dict, dict], Driver]" = modbus,
    make_station: "Callable[..., Any] | None" = None,
) -> Scan:
    """`journal` hears each note as it is made. A simulator may bring its own buses and links."""
    wiring = config.wiring
    # Outputs come first, so that whatever fails later leaves them claimed and low.
    if wiring["heartbeat"] is None:
        pins, watchdog = None, platform.bare_watchdog()
    else:
        numbers = [point["pin"] for point in wiring["outputs"]]
        pins, watchdog = platform.outputs(numbers, wiring["heartbeat"], wiring["scan_limit_ms"])
    railway = Railway(config.railway, journal)
    platform.make_room("firmware.logic", config.railway)
    rack = railway.rack
    rack.input_names = platform.compact(rack.input_names)
    rack.output_names = platform.compact(rack.output_names)
    rack.journal = recorder = Recorder(rack, journal, platform.scan_ms)
    writer = Writer(recorder, Ring(platform.log_blocks()), railway, config.legend)
    image = Image(rack.input_names, rack.inputs, rack.fresh, rack.output_names, recorder.note)
    for name, value in wiring["tied"].items():
        image.set_input(image.input_index(name), value)
    drivers: list[Driver] = []
    counter = None
    if wiring["heads"]:
        from ..drivers.wheels import Wheels

        counter = platform.wheels(wiring["heads"])
        drivers.append(Wheels(image, counter, wiring["heads"]))
    if pins:
        from ..drivers.pin_outputs import PinOutputs

        drivers.append(PinOutputs(image, pins, wiring["outputs"]))
    if wiring["inputs"]:
        from ..drivers.pin_inputs import PinInputs

        inputs = platform.inputs([point["pin"] for point in wiring["inputs"]])
        drivers.append(PinInputs(image, inputs, wiring["inputs"]))
    totals = {}
    for head in wiring["counted_heads"]:
        from ..drivers.pulse_totals import PulseTotals

        totals[head["name"]] = PulseTotals(image, head)
    drivers += [bus_driver(image, platform, bus, totals) for bus in wiring["buses"]]
    for head in wiring["counted_heads"]:
        from ..drivers.wheels import Wheels

        drivers.append(Wheels(image, totals[head["name"]], [head]))
    storage = platform.storage(counters.KIND)
    scan = Scan(railway, image, drivers, watchdog, storage, recorder, writer)
    if wiring["links"]:
        used = [wiring[it] for it in ("buses", "inputs", "outputs", "tied")]
        platform.make_room("drivers.modbus", *used)
        from .links import add_links

        add_links(scan, platform, wiring, counter, make_station)
    recorder.note("start", "controller")
    if platform.last_stop:
        recorder.note("last-stop", "controller", platform.last_stop)
    return scan
