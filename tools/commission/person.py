"""Asks a person about the steps that no bench can judge."""

import contextlib
import re
import sys

from ..files.problems import printable
from .sheet import Item, Outcome, Step, each_step

LONGEST_ANSWER = 200
_VERDICTS = {
    **dict.fromkeys(("y", "yes"), Outcome.CONFIRMED),
    **dict.fromkeys(("n", "no"), Outcome.FAILED),
    "-": Outcome.NOT_APPLICABLE,
    "": Outcome.OPEN,
}
_HELP = "Enter leaves a step open, - says that there is no such thing here, and Ctrl-D ends."


def ask_person(items: list[Item]) -> None:
    """Ctrl-C or Ctrl-D keeps the answers so far, and leaves the rest open."""
    waiting = [it for it in each_step(items) if it[2].outcome is Outcome.OPEN]
    with contextlib.suppress(EOFError, KeyboardInterrupt):
        name = ""
        while waiting and not name:
            name = _ask(f"\n{len(waiting)} steps need a person. {_HELP}\nYour name: ")
        for item, _, step in waiting:
            print(f"\nItem {item.number}: {step.text}", file=sys.stderr)
            if str(step.limit):
                print(f"  Limit: {step.limit}", file=sys.stderr)
            (_judge if step.limit.exactly is not None else _read_off)(step, name)
    print(file=sys.stderr)


def _judge(step: Step, name: str) -> None:
    while (outcome := _VERDICTS.get(_ask("  In order? y or n: ").lower())) is None:
        pass
    if outcome is not Outcome.OPEN:
        step.outcome, step.note = outcome, f"judged by {name}"
    if outcome in (Outcome.CONFIRMED, Outcome.FAILED) and step.value is None:
        step.value = _ask("  Remark: ") or None


def _read_off(step: Step, name: str) -> None:
    """A number is judged by its limit, and by the person only where there is none."""
    limit = step.limit
    while True:
        answer = (
            _ask(f"  The value in {limit.unit}, as a number: ").removesuffix(limit.unit).strip()
        )
        if answer in ("", "-") or re.fullmatch(r"-?[0-9]{1,9}([.,][0-9]{1,9})?", answer):
            break
    if answer == "-":
        step.outcome, step.note = Outcome.NOT_APPLICABLE, f"judged by {name}"
    elif answer:
        step.value, step.note = float(answer.replace(",", ".")), f"measured by {name}"
        if limit.low is None and limit.high is None:
            _judge(step, name)
        else:
            step.outcome = Outcome.CONFIRMED if limit.holds(step.value) else Outcome.FAILED
            print(f"  {step.outcome}", file=sys.stderr)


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
