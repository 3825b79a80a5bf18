"""What `fjsp solve` says of its lower bound."""

import core
from fjsp_desktop.cli.main import main


def printed(tmp_path, capsys, machine):
    """Four orders of 60 min, each of its own family, that are all due after 60 min."""
    jobs = [core.Job(name, [core.Operation({"A": 60})], due=60, family=name) for name in "wxyz"]
    core.save(core.Instance([machine], jobs), tmp_path / "shop.json")
    assert main(["solve", str(tmp_path / "shop.json"), "--generations", "1"]) == 0
    return dict(line.split(" ", 1) for line in capsys.readouterr().out.splitlines())


def test_even_a_short_search_gets_the_bound_that_counts_queues(tmp_path, capsys):
    lines = printed(tmp_path, capsys, core.Machine("A"))
    assert (lines["lower_bound"], lines["gap_percent"], lines["status"]) == ("360", "0.00", "optimal")


def test_a_gap_that_says_nothing_is_left_out(tmp_path, capsys):
    setups = {before: dict.fromkeys("wxyz", 600) for before in "wxyz"}
    lines = printed(tmp_path, capsys, core.Machine("A", setups=setups))
    assert (lines["weighted_tardiness"], lines["lower_bound"]) == ("3960", "360")
    assert "gap_percent" not in lines
