"""A log's chunks as records and checkpoints, each with the legend that explains it."""

import base64
import contextlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from ...firmware.log import blocks, records
from ...firmware.logic.patterns import ON
from .chain import DAMAGED, Block, Chain, Chunk, Flaw
from .file import open_file
from .legend import Legend, identity, read_legend
from .times import LATEST_MS

Record = tuple[int, int, Any, Any]


class Checkpoint(NamedTuple):
    waited_ms: int  # since the logic last stepped
    state: tuple[int, ...]
    points: list[int]  # as in records


class Part(NamedTuple):
    """One chunk. `content` is its records or its checkpoint."""

    block: Block
    legend: Legend
    kind: int
    t_ms: int
    content: Any = None


class Log:
    def __init__(self, path: Path) -> None:
        self.file = open_file(path)
        chain = Chain(self.file)
        self.blocks = chain.blocks
        self._flaws = dict.fromkeys(chain.flaws)
        self._legends: dict[bytes, Legend | None] = {}
        with contextlib.suppress(ValueError):
            self._learn(base64.b64decode(self.file.download.legend if self.file.download else ""))
        pieces = _Pieces()
        for block in self.blocks:
            for chunk in block.chunks:
                if chunk.kind == blocks.LEGEND and (data := pieces.add(chunk)):
                    self._learn(data)
                    if block.opens_run:  # a start may have brought another site
                        block.header = block.header._replace(legend_id=identity(data))

    def flaws(self) -> list[Flaw]:
        """All of them once `parts` has been gone through."""
        return sorted(self._flaws, key=lambda flaw: (flaw.block, flaw.byte))

    def damaged(self) -> bool:
        return any(flaw.damage for flaw in self._flaws)

    def legend_of(self, block: Block) -> Legend | None:
        return self._legends.get(block.header.legend_id)

    def parts(self, only: list[Block] | None = None) -> Iterator[Part]:
        pieces = _Pieces()
        end_ms: int | None = None  # of the records so far
        run = None
        last: Part | None = None
        for block in only or self.blocks:
            if block.header.run != run:
                run, end_ms = block.header.run, None
            legend = self.legend_of(block)
            base_ms = self._base_ms(block, end_ms)
            if not legend or base_ms is None:
                # The oldest blocks of a site that has since been replaced outlive their legend.
                text = "what explains its records is damaged or overwritten"
                self._flaws[Flaw(block.header.number, block.byte, text, bool(last))] = None
                if last and last.kind != DAMAGED:
                    last = Part(last.block, last.legend, DAMAGED, end_ms or last.t_ms)
                    yield last
                end_ms = None
                continue
            for chunk in block.chunks:
                t_ms = max(0, base_ms + chunk.after_ms)
                if chunk.kind == DAMAGED:
                    last = Part(block, legend, DAMAGED, end_ms or t_ms)
                    yield last
                    end_ms = None
                elif part := self._read(Part(block, legend, chunk.kind, t_ms), chunk, pieces):
                    end_ms = part.content[-1][0] if part.kind == blocks.RECORDS else end_ms
                    last = part
                    yield part

    def _base_ms(self, block: Block, end_ms: int | None) -> int | None:
        if not block.borrowed:
            return block.header.t_ms
        if block.opens_run:
            return 0
        # Each chunk of records begins at the time at which the one before it ended.
        for chunk in block.chunks:
            if chunk.kind == blocks.RECORDS:
                return None if end_ms is None else end_ms - chunk.after_ms
        return None

    def _read(self, part: Part, chunk: Chunk, pieces: "_Pieces") -> Part | None:
        number = part.block.header.number
        try:
            if chunk.kind == blocks.RECORDS:
                return part._replace(content=_records(part, chunk.payload))
            if chunk.kind == blocks.CHECKPOINT:
                data = pieces.add(chunk)
                return part._replace(content=_checkpoint(data, part.legend)) if data else None
        except (IndexError, ValueError):
            self._flaws[Flaw(number, chunk.byte, "the records here make no sense")] = None
            return part._replace(kind=DAMAGED)
        if chunk.kind == blocks.GAP:
            text = "the controller lost records here, as its store failed or its memory was full"
            self._flaws[Flaw(number, chunk.byte, text, damage=False)] = None
        return None if chunk.kind == blocks.LEGEND else part

    def _learn(self, data: bytes) -> None:
        if data and identity(data) not in self._legends:
            self._legends[identity(data)] = read_legend(data)


class _Pieces:
    def __init__(self) -> None:
        self._data = bytearray()

    def add(self, chunk: Chunk) -> bytes | None:
        """The whole, with its last piece."""
        reader = records.Reader(chunk.payload)
        try:
            start, total = reader.number(), reader.number()
        except (IndexError, ValueError):
            return None
        if start != len(self._data):
            self._data.clear()
        if start == len(self._data):
            self._data += chunk.payload[reader.place :]
        if len(self._data) < total:
            return None
        whole, self._data = bytes(self._data), bytearray()
        return whole


def _records(part: Part, payload: bytes) -> list[Record]:
    found = list(records.Reader(payload).records(part.t_ms, part.block.header.scan_ms))
    points = len(part.legend.points)
    for _, kind, place, value in found:
        if kind > records.COMMAND:
            sound = place < points
        elif kind >= records.NOTE:
            kinds = [type(word) for word in value]
            sound = kinds == [int, int, int, str] if kind == records.COMMAND else _is_note(value)
        else:
            continue
        if not sound:
            raise ValueError
    if found[-1][0] > LATEST_MS:
        raise ValueError
    return found


def _is_note(words: tuple) -> bool:
    kind, subject, detail, who = words
    is_time = isinstance(detail, int) and 0 < detail < LATEST_MS
    return all(isinstance(it, str) for it in (kind, subject, who)) and (kind != "clock" or is_time)


def _checkpoint(data: bytes, legend: Legend) -> Checkpoint:
    reader = records.Reader(data)
    [ticks], state, inputs, outputs = (
        [reader.signed() for _ in range(reader.number())] for _ in range(4)
    )
    if (len(inputs), len(outputs)) != (len(legend.inputs), len(legend.outputs)):
        raise ValueError
    points = [-1 if it == records.STALE else it for it in inputs] + [
        1 if it == ON else it for it in outputs
    ]
    return Checkpoint(ticks * records.TICK_MS, tuple(state), points)
