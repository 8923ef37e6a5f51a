import pytest

from tests.journal.crash import Run


@pytest.mark.parametrize(
    ("seed", "keep_mb", "moments"),
    [(1, 512, ["load", "write", "recovery", "stop"]), (2, 1, ["prune", "snapshot"])],
)
def test_clients_and_venue_agree_after_kills_under_load(tmp_path, seed, keep_mb, moments):
    run = Run(tmp_path, seed, keep_mb)
    for moment in moments:
        run.live_and_die(moment)
    counts = run.finish()
    assert counts["fills", ""]
    assert counts["fills", "of reserve orders"]
    assert counts["fills", "of spreads"]
    assert counts["elections", ""]
    assert counts["expiries", ""]
    assert counts["duplicates", ""]
    assert counts["resent", "by the venue"]
