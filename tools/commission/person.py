"""Asks a person about the steps that no bench can judge."""

import contextlib
import sys

from ..files.problems import printable
from .sheet import Item, Outcome, each_step

LONGEST_ANSWER = 200
_VERDICTS = {"y": Outcome.CONFIRMED, "n": Outcome.FAILED, "": Outcome.OPEN}


def ask_person(items: list[Item]) -> None:
    """Ctrl-C or Ctrl-D keeps the answers so far, and leaves the rest open."""
    waiting = [it for it in each_step(items) if it[2].outcome is Outcome.OPEN]
    with contextlib.suppress(EOFError, KeyboardInterrupt):
        name = ""
        while waiting and not name:
            name = _ask(f"\n{len(waiting)} steps need a person. Ctrl-D ends. Your name: ")
        for item, _, step in waiting:
            limit = f" ({step.limit})" if str(step.limit) else ""
            question = f"\nItem {item.number}: {step.text}{limit}\n"
            verdict = None
            while verdict is None:
                answer = _ask(question + "  In order? y, n, or Enter to leave it open: ").lower()
                verdict, question = _VERDICTS.get({"yes": "y", "no": "n"}.get(answer, answer)), ""
            if verdict is not Outcome.OPEN:
                step.outcome, step.note = verdict, f"judged by {name}"
                step.value = _ask("  Value or remark: ") or None
    print(file=sys.stderr)


def _ask(question: str) -> str:
    while True:
        print(question, end="", file=sys.stderr, flush=True)
        line = sys.stdin.buffer.readline()
        if not line:
            raise EOFError
        answer = printable(line.decode(sys.stdin.encoding, "replace").strip())
        if len(answer) <= LONGEST_ANSWER:
            return answer
        question = f"  That is over {LONGEST_ANSWER} characters. Shorten it: "
