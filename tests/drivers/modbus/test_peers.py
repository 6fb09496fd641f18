"""Both masters against real servers, over real ptys and sockets."""

import asyncio
import socket
import struct
import subprocess
import time
from contextlib import ExitStack
from pathlib import Path

import pytest

from support.bus import Wired
from support.portable.modules import HOLDING, Mr6c, Wago
from support.programs import eventually, need
from wayside.drivers.modbus import link
from wayside.drivers.modbus.request import Request
from wayside.drivers.modbus.rtu import RtuMaster
from wayside.drivers.modbus.tcp import TcpMaster
from wayside.hal.linux.serial_port import ReopeningPort
from wayside.tools.bench.modbus_server import serve_rtu, serve_tcp
from wayside.tools.bench.pty_cable import PtyCable

pytestmark = pytest.mark.xdist_group("real-time")

PATIENT_MS = 20_000


def now_ms():
    return time.monotonic_ns() // 1_000_000


class Room(ExitStack):
    def __init__(self):
        super().__init__()
        self.loop = self.enter_context(asyncio.Runner()).get_loop()

    def cable(self):
        cable = PtyCable(self.loop)
        self.callback(cable.close)
        return cable.paths

    def rtu_master(self, path):
        port = ReopeningPort(str(path), 115_200, "none", 2)
        self.callback(port.close)
        return RtuMaster(port, PATIENT_MS, 3, False)

    def tcp_master(self, port, timeout_ms=PATIENT_MS):
        master = TcpMaster("127.0.0.1", port, timeout_ms)
        self.callback(master.close)
        return master

    def pymodbus(self, framing, module, port=0):
        """Gives the path or the port that leads to it."""
        if framing == "rtu":
            far, place = self.cable()
            server = self.loop.run_until_complete(serve_rtu({1: module}, far))
        else:
            server, place = self.loop.run_until_complete(serve_tcp({1: module}, port))
        self.callback(lambda: self.loop.run_until_complete(server.shutdown()))
        return place

    def start(self, *command, **options):
        process = subprocess.Popen(command, **options)
        self.callback(process.wait)
        self.callback(process.kill)
        return process

    def until(self, condition, wired=None):
        def turn():
            self.loop.run_until_complete(asyncio.sleep(0.001))
            if wired:
                wired.serve(now_ms())

        return eventually(condition, turn)


@pytest.fixture
def room():
    with Room() as room:
        yield room


@pytest.fixture(scope="module")
def libmodbus_server(tmp_path_factory):
    flags = subprocess.run(
        [need("pkg-config"), "--cflags", "--libs", "libmodbus"], capture_output=True, text=True
    )
    if flags.returncode:
        pytest.skip("libmodbus-dev is not installed")
    program = tmp_path_factory.mktemp("libmodbus") / "server"
    source = Path(__file__).with_name("libmodbus_server.c")
    subprocess.run([need("cc"), source, "-o", program, *flags.stdout.split()], check=True)
    return program


@pytest.mark.parametrize("framing", ["rtu", "tcp"])
@pytest.mark.parametrize(
    ("kind", "profile", "channel"), [(Mr6c, "wb-mr6c", "IN2"), (Wago, "wago-750", "DI2")]
)
def test_a_pymodbus_module_is_armed_written_and_read(room, framing, kind, profile, channel):
    module = kind(now_ms)
    place = room.pymodbus(framing, module)
    master = room.rtu_master(place) if framing == "rtu" else room.tcp_master(place)
    wired = Wired(master, profile, stale_after_ms=PATIENT_MS)
    wired.image.outputs[4] = 1
    room.until(lambda: wired.input(channel) == 0 and module.relays(6)[4], wired)
    module.set_input(1, 1)
    room.until(lambda: wired.input(channel), wired)
    assert module.relays(6) == [0, 0, 0, 0, 1, 0]
    assert module.read(HOLDING, 8 if kind is Mr6c else 0x1000) == (2 if kind is Mr6c else 20)


@pytest.mark.parametrize("framing", ["rtu", "tcp"])
def test_a_libmodbus_module_is_armed_written_and_read(room, libmodbus_server, framing):
    if framing == "rtu":
        far, near = room.cable()
        room.start(libmodbus_server, far)
        master = room.rtu_master(near)
    else:
        listener = room.enter_context(socket.create_server(("127.0.0.1", 0)))
        room.start(libmodbus_server, stdin=listener)
        master = room.tcp_master(listener.getsockname()[1])
    wired = Wired(master, "wb-mr6c", stale_after_ms=PATIENT_MS)
    wired.image.outputs[1] = wired.image.outputs[5] = 1
    room.until(lambda: wired.input("IN2"), wired)
    assert [wired.input(f"IN{number}") for number in range(1, 7)] == [0, 1, 0, 0, 0, 1]
    assert master.refusals == master.stray_bytes == 0


def test_libmodbus_reads_the_same_addresses_from_the_benchs_server(room):
    module = Mr6c(now_ms)
    module.fill(HOLDING, 938, [4711])
    path = room.pymodbus("rtu", module)
    arguments = ["-m", "rtu", "-P", "none", "-0", "-1", "-o", "10", "-r", "938", path]
    mbpoll = room.start(need("mbpoll"), *arguments, stdout=subprocess.PIPE, text=True)
    room.until(lambda: mbpoll.poll() is not None)
    assert mbpoll.communicate()[0].split()[-2:] == ["[938]:", "4711"]


def test_an_adapter_that_returns_under_another_name_is_reopened(room, tmp_path):
    by_id = tmp_path / "usb-adapter"
    module = Mr6c(now_ms)
    with Room() as first:
        by_id.symlink_to(first.pymodbus("rtu", module))
        second_name = room.pymodbus("rtu", module)
        wired = Wired(room.rtu_master(by_id), "wb-mr6c", stale_after_ms=PATIENT_MS)
        first.until(lambda: wired.input("io_ok"), wired)
        by_id.unlink()
    room.until(lambda: wired.input("IN1") is None, wired)
    assert wired.states[-1] == "port-lost"
    by_id.symlink_to(second_name)
    room.until(lambda: wired.input("IN1") == 0, wired)


def test_a_lost_connection_is_made_again(room):
    module = Wago(now_ms)
    with Room() as first:
        port = first.pymodbus("tcp", module)
        wired = Wired(room.tcp_master(port), "wago-750", stale_after_ms=PATIENT_MS)
        first.until(lambda: wired.input("io_ok"), wired)
    room.until(lambda: wired.input("DI1") is None, wired)
    room.pymodbus("tcp", module, port)
    room.until(lambda: wired.input("io_ok"), wired)
    assert wired.input("DI1") == 0


def tcp_exchange(room, replies):
    """`replies` turns the request's transaction id into what the peer sends."""
    listener = room.enter_context(socket.create_server(("127.0.0.1", 0)))
    master, request = room.tcp_master(listener.getsockname()[1], 2000), Request(1, 3, 0, 1)
    master.begin(request, 0)
    peer = room.enter_context(listener.accept()[0])
    for transaction, body in replies(int.from_bytes(peer.recv(100)[:2])):
        peer.sendall(struct.pack(">HHHB", transaction, 0, len(body) + 1, 1) + body)
    return room.until(lambda: master.poll(0)), bytes(request.data)


def test_a_late_reply_over_tcp_is_told_by_its_transaction_id(room):
    replies = tcp_exchange(
        room, lambda it: [(it + 7, b"\x03\x02\xba\xad"), (it, b"\x03\x02\x00\x2a")]
    )
    assert replies == (link.ANSWERED, b"\x00\x2a")


@pytest.mark.parametrize(
    "body",
    [b"\x03\x04\x00\x01\x00\x02", b"\x04\x02\x00\x01", b"\x03", b"\x03\x09\x01", b"\x63\x00"],
)
def test_a_wrong_reply_over_tcp_is_no_answer(room, body):
    outcome, data = tcp_exchange(room, lambda it: [(it, body)])
    assert (outcome != link.ANSWERED, data) == (True, bytes(2))
