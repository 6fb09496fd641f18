"""Puts a rig ahead of the computer's other work, where the system allows it."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

NICENESS = -15


@contextmanager
def hurried() -> Iterator[None]:
    """For this thread, and those that it starts meanwhile."""
    if sys.platform != "linux":
        yield
        return
    before = os.getpriority(os.PRIO_PROCESS, 0)
    with suppress(PermissionError):
        os.setpriority(os.PRIO_PROCESS, 0, min(before, NICENESS))
    try:
        yield
    finally:
        os.setpriority(os.PRIO_PROCESS, 0, before)


@contextmanager
def real_time() -> Iterator[None]:
    """For this thread alone, and below any controller. Niceness counts only within a session."""
    policy, before = os.sched_getscheduler(0), os.sched_getparam(0)
    with suppress(PermissionError):
        os.sched_setscheduler(0, os.SCHED_RR | os.SCHED_RESET_ON_FORK, os.sched_param(1))
    try:
        yield
    finally:
        with suppress(PermissionError):
            os.sched_setscheduler(0, policy, before)
