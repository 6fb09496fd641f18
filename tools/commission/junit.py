"""A report as JUnit XML: a suite for each item, and a case for each step."""

from typing import TextIO
from xml.etree import ElementTree as Xml

from ... import __version__
from ..files.problems import printable
from .report import Report, finding
from .sheet import Item, Outcome, each_step

_TAGS = {
    Outcome.FAILED: "failure",
    Outcome.UNMEASURED: "failure",
    Outcome.BENCH_ERROR: "error",
    Outcome.NOT_RUN: "skipped",
    Outcome.OPEN: "skipped",
    Outcome.CONFIRMED: "skipped",  # a person's word is no test result
    Outcome.NOT_APPLICABLE: "skipped",
}


def write_junit(report: Report, file: TextIO) -> None:
    root = Xml.Element("testsuites", name=report.site, time=f"{report.took_s:.1f}")
    root.extend(_suite(report, item) for item in report.items if item.steps)
    _count(root)
    Xml.indent(root)
    file.write('<?xml version="1.0" encoding="utf-8"?>\n')
    file.write(Xml.tostring(root, encoding="unicode") + "\n")


def _suite(report: Report, item: Item) -> Xml.Element:
    name = f"{item.number} {item.title}"
    suite = Xml.Element("testsuite", name=name, timestamp=report.began.removesuffix("Z"))
    facts = {
        "wayside": __version__,
        "target": printable(report.target.title),
        "simulated": str(report.target.simulated).lower(),
    }
    for controller, checksums in report.checksums.items():
        facts |= {f"{controller}.{part}": it for part, it in checksums.items()}
    properties = Xml.SubElement(suite, "properties")
    for key, value in facts.items():
        Xml.SubElement(properties, "property", name=key, value=value)
    # Numbered, since CI servers merge cases of one name.
    for number, (_, procedure, step) in enumerate(each_step([item]), 1):
        title = f"{item.number}.{number} {procedure.title}: {step.text}"
        case = Xml.SubElement(suite, "testcase", classname=name, name=title)
        if tag := _TAGS.get(step.outcome):
            lost = step.outcome is Outcome.BENCH_ERROR
            Xml.SubElement(case, tag, message=printable(report.stopped) if lost else finding(step))
        else:
            Xml.SubElement(case, "system-out").text = finding(step)
    _count(suite)
    return suite


def _count(element: Xml.Element) -> None:
    tags = {"tests": "testcase", "failures": "failure", "errors": "error", "skipped": "skipped"}
    for attribute, tag in tags.items():
        element.set(attribute, str(len(element.findall(f".//{tag}"))))
