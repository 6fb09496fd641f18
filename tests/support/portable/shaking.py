"""The same pseudo-random work for both interpreters, so that their results can be compared."""

import hashlib

from wayside.drivers import wheel_decoder
from wayside.firmware.logic.rack import Journal
from wayside.firmware.logic.railway import Railway


def shake_logic(config, seed, steps):
    railway = Railway(config, Journal())
    rack = railway.rack
    digest = hashlib.sha256()
    states = set()

    def below(limit):
        nonlocal seed
        seed = seed * 48271 % 2147483647
        return seed % limit

    for _ in range(steps):
        for index, name in enumerate(rack.input_names):
            rack.fresh[index] = int(below(3000) > 0)
            if name.endswith(".axles"):
                rack.inputs[index] = 0 if below(60) else below(3) - 1
            else:
                rack.inputs[index] = rack.fresh[index] and int(below(200) > 0)
        track = below(len(railway.role.tracks))
        railway.step(10 * below(500), None if below(3) else (1 + below(6), track, 0, "site"))
        state = str(railway.snapshot()) + str(rack.outputs) + str(rack.counters)
        digest.update(state.encode())
        states.add(str(rack.outputs))
    return list(digest.digest()), len(states)


def decode(damped, edges, end_us):
    state = wheel_decoder.new_state([{"glitch_us": 100, "spacing_mm": 60}], [damped])
    for system, level, at_us in edges:
        wheel_decoder.edge(state, 0, system + 2 * level, at_us % (1 << 30))
    wheel_decoder.settle(state, 0, end_us % (1 << 30))
    return list(state[:5])
