import pytest

from support.bus import blank_image
from wayside.drivers.pin_inputs import PinInputs
from wayside.drivers.pin_outputs import PinOutputs
from wayside.drivers.wheels import Wheels
from wayside.hal.interfaces import WheelCounter


class Pins:
    levels = 0

    def read(self):
        if self.levels is None:
            raise OSError
        return self.levels

    def write(self, levels):
        self.levels = levels


@pytest.fixture
def wired():
    image, pins = blank_image(["a", "b"], []), Pins()
    points = [
        {"name": "a", "invert": False, "debounce_ms": 30},
        {"name": "b", "invert": True, "debounce_ms": 0},
    ]
    return image, pins, PinInputs(image, pins, points)


def test_a_change_must_last_for_the_debounce_time(wired):
    image, pins, driver = wired
    seen = []
    for scan, pins.levels in enumerate([0, 1, 1, 1, 0, 1, 1, 1, 1]):
        driver.read((2**30 - 60 + 10 * scan) % 2**30)
        seen.append(image.inputs[0])
    assert seen == [0] * 8 + [1]


def test_lost_pins_turn_restrictive_even_when_inverted(wired):
    image, pins, driver = wired
    for pins.levels, inputs in ((0b01, [1, 1, 1]), (None, [0, 0, 0]), (0b01, [1, 1, 1])):
        driver.read(0)
        assert image.inputs == inputs


def test_outputs_are_written_in_every_scan():
    image, pins = blank_image([], ["x", "y", "z"]), Pins()
    driver = PinOutputs(image, pins, [{"name": "z"}, {"name": "x"}])
    image.outputs[:] = bytes([1, 1, 0])
    for now_ms in (0, 10):
        pins.levels = None
        driver.write(now_ms)
        assert pins.levels == 0b10


def test_no_axle_is_lost_over_a_stale_spell_or_a_wrap_of_the_totals():
    image, counter = blank_image(["h.axles", "h.free", "h.exact"], []), WheelCounter()
    driver = Wheels(image, counter, [{"name": "h"}])
    seen = []
    for serial, forward in ((1, 2**30 - 2), (1, 2**30 - 2), (-1, 0), (2, 3), (2, 3)):
        counter.totals, counter.poll = [forward, 0, 0, 0, 0], lambda serial=serial: serial
        driver.read(0)
        seen.append((image.inputs[0], image.fresh[1]))
    assert seen[1:] == [(0, 1), (0, 0), (5, 1), (0, 1)]
