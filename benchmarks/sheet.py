"""The whole acceptance sheet of Gmajnice on `virtual`, with its three reports."""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from figure import Figure


def measure() -> list[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        reports = [f"--report={folder}/sheet.{it}" for it in ("html", "xml", "json")]
        command = [sys.executable, "-P", "-m", "wayside", "commission", "gmajnice", *reports]
        started_s = time.monotonic()
        subprocess.run(command, stdout=subprocess.DEVNULL, check=False)
        took_s = time.monotonic() - started_s
        items = json.loads(Path(folder, "sheet.json").read_bytes())["items"]
    lines = [line for item in items for it in item["procedures"] for line in it["lines"]]
    checks = [it["outcome"] for it in lines if it["kind"] == "check"]
    return [
        Figure("The whole command", round(took_s, 1), "s", at_most=30),
        Figure("Steps measured", len(checks), ""),
        Figure("Of those, not passed", len(checks) - checks.count("passed"), "", at_most=0),
    ]
