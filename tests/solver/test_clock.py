"""A closed lid is a jump of the monotonic clock, as on Windows."""

from types import SimpleNamespace

from solver import clock
from solver.sizing import watch


def test_sleep_does_not_count_towards_the_time_limit_but_long_work_does(monkeypatch):
    now = SimpleNamespace(wall_s=500.0, cpu_s=7.0)
    monkeypatch.setattr(watch, "time", SimpleNamespace(monotonic=lambda: now.wall_s))
    monkeypatch.setattr(clock, "time", SimpleNamespace(process_time=lambda: now.cpu_s))
    limit = watch.Watch(60, lambda: False)

    def after(wall_s, cpu_s):
        now.wall_s += wall_s
        now.cpu_s += cpu_s
        return limit.reason_to_stop()

    # A night's sleep counts as 5 s, and 50 s of work on two cores as 50 s.
    assert after(8 * 3600, 0.1) is None
    assert after(50, 100) is None
    assert after(4, 0) is None
    assert after(1, 0) == "time_limit"
