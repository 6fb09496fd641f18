"""One link, as one of its stations takes it."""

import json
import math

from ...drivers.link import frames
from ...drivers.link.channels import channel_bytes
from ...drivers.link.heads import HEAD_BYTES
from ...firmware.sealed import checksum
from .compile_module import Config
from .compile_railway import compile_railway
from .model import SiteFile

# A faster round would gain little, and take a board's time from its bus.
ROUND_MS = 80
LEAST_GAP_MS = 3
# A station looks at its port between scans, and then checks one frame and signs another.
ANSWERING_MS = 5


def stations_of(site: SiteFile, link: str) -> list[str]:
    """Sorted, so that moving a table in the file changes no station's place."""
    return sorted(name for name, it in site.wiring.items() if link in it.link)


def own_heads(site: SiteFile, controller: str) -> list[str]:
    return [it for it in site.railway.heads_in_use() if it in site.wiring[controller].wheels]


def remote_heads(link: Config) -> list[Config]:
    return [head for peer in link["peers"] for head in peer.get("heads", ())]


def compile_link(site: SiteFile, controller: str, link: str) -> Config:
    wired = site.wiring[controller].link[link]
    stations = stations_of(site, link)
    sent = {name: _sent(site, name, link, wired.baud) for name in stations}
    frames_ms = sum(it["frame_ms"] for it in sent.values())
    gap_ms = max(LEAST_GAP_MS, math.ceil((ROUND_MS - frames_ms) / len(stations)))
    return sent[controller] | {
        "name": link,
        "label": f"wayside-link 1\n{site.name}\n{link}",
        "port": wired.port,
        "baud": wired.baud,
        "parity": "none",
        "stop_bits": 1,
        "place": stations.index(controller),
        "gap_ms": gap_ms,
        "round_ms": frames_ms + len(stations) * (gap_ms + ANSWERING_MS),
        "sends_heads": site.wiring[controller].role == "counting-head",
        "peers": [
            _peer(site, controller, name, link, sent[name]) | {"name": name, "place": place}
            for place, name in enumerate(stations)
            if name != controller
        ],
    }


def _sent(site: SiteFile, name: str, link: str, baud: int) -> Config:
    """What a station's frames are like. `check` covers whatever gives their bytes a meaning."""
    stations = stations_of(site, link)
    wiring = site.wiring[name]
    found: Config = {}
    meaning: object = None
    cargo_bytes = 0
    if wiring.role == "counting-head":
        meaning = [[it, f"{it}.ok" in wiring.inputs] for it in own_heads(site, name)]
        cargo_bytes = HEAD_BYTES * len(wiring.wheels)
    elif sum(site.wiring[it].role == "crossing" for it in stations) > 1:
        meaning = compile_railway(site.railway, "crossing", ())
        tracks = [f"{it}.no_demand" for it in site.railway.crossing.track]
        found["bits"] = ["no_demand", "lowering", "sound", "alone", *tracks]
        cargo_bytes = channel_bytes(len(found["bits"]))
    length = frames.length_of(len(stations), cargo_bytes)
    check = checksum(json.dumps([stations, meaning], sort_keys=True).encode())
    return found | {
        "check": check[: 2 * frames.CHECK_BYTES],
        "length": length,
        "frame_ms": math.ceil(length * 10_000 / baud),
    }


def _peer(site: SiteFile, controller: str, name: str, link: str, sent: Config) -> Config:
    wiring = site.wiring[controller]
    if wiring.role == "crossing" and "bits" in sent:
        return sent
    heads = [
        {"name": head, "slot": slot, "ok": f"{head}.ok" in site.wiring[name].inputs}
        for slot, head in enumerate(own_heads(site, name))
        if head in wiring.wheels and wiring.wheels[head].via == name
    ]
    return sent | {"heads": heads} if heads else {"check": "", "length": 0}
