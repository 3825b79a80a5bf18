"""A progress callback that notes when the first checked plan was to be had."""

import time

import core


class FirstPlan:
    """Keeps the seconds until the first plan, and that plan's makespan."""

    def __init__(self) -> None:
        self.began = time.perf_counter()
        self.seconds = 0.0
        self.makespan = 0.0

    def __call__(self, progress: core.Progress) -> None:
        if not self.seconds and (plan := progress.schedule()):
            self.seconds = time.perf_counter() - self.began
            self.makespan = plan.makespan
