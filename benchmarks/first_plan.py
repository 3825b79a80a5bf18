"""A progress callback that notes when the first checked plan was to be had."""

import time

import core


class FirstPlan:
    def __init__(self) -> None:
        self.began = time.perf_counter()
        self.seconds = self.makespan = 0.0

    def __call__(self, progress: core.Progress) -> None:
        if not self.seconds and (plan := progress.schedule()):
            self.seconds = time.perf_counter() - self.began
            self.makespan = plan.makespan
