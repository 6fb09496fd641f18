"""A log's report at a terminal."""

from typing import Any

from ..files.problems import printable
from .tables import print_table

FINDINGS_SHOWN = 10  # of one kind


def print_report(found: dict[str, Any]) -> None:
    if not found["site"]:
        print("It holds no entries.")
        return
    print("{site}, from {from} to {to}".format_map(found))
    on_a_road = found["role"] not in ("block", "station") or found["closures"]
    road = f"Trains: {len(found['trains'])}. Closures: {found['closures']}. " if on_a_road else ""
    print(f"{road}Starts: {found['starts']}.")
    if found["operations"]:
        print()
        rows = (list(it.values()) for it in found["operations"])
        print_table(["Time", "Who", "Counted command", "Of", "Outcome"], rows)
    columns = {"number": "No.", "time": "Time", "track": "Track"}
    if found["role"] != "monitor":
        columns |= {"direction": "Way", "axles": "Axles", "kmh": "km/h"}
    columns |= {
        "warning_s": "Warning, s",
        "down_before_s": "Down before, s",
        "lowering_s": "Lowering, s",
        "raising_s": "Raising, s",
        "closed_s": "Closed, s",
        "remark": "Remark",
    }
    if found["trains"]:
        print()
        print_table(
            list(columns.values()),
            ([_slowest(it[key]) for key in columns] for it in found["trains"]),
        )
        if found["role"] == "monitor":
            print("Times run to the island's being passed, so the true warning was shorter.")
    if found["faults"]:
        print()
        rows = ([*it.values()][:-1] + ["yes" if it["active"] else ""] for it in found["faults"])
        print_table(["Subject", "Fault", "Times", "First", "Last", "Active at the end"], rows)
    sought = "trend, short warning or long closure" if on_a_road else "trend"
    print("\nFindings:" if found["findings"] else f"\nNo {sought} was found.")
    kinds: dict[str, list[str]] = {}
    for finding in found["findings"]:
        kinds.setdefault(finding["code"], []).append(finding["text"])
    for texts in kinds.values():
        more = [f"And {len(texts) - FINDINGS_SHOWN} more such."] * (len(texts) > FINDINGS_SHOWN)
        print(*(printable(f"  {text}") for text in texts[:FINDINGS_SHOWN] + more), sep="\n")


def _slowest(value: Any) -> Any:
    return max(value.values(), default=None) if isinstance(value, dict) else value
