"""Which rules are kept beside the scorecard, from made-up savings."""

import numpy as np
import pytest

from btests.scorecard.joint import Gain, rule_statuses


def gain_of(savings, in_vain=0):
    return Gain(len(savings), in_vain, sum(savings), float(np.dot(savings, savings)))


@pytest.mark.parametrize(
    ("savings", "in_vain", "verdict", "ending"),
    [
        ([], 0, "inactive", "no partner before the scorecard"),
        ([100, -100], 1, "inactive", "2 partners before the scorecard, and adds no saving"),
        ([10**6], 0, "inactive", "1 partner before the scorecard, and adds 1,000,000, which may be luck"),
        # Four equal savings are just two standard errors, 2 * sqrt(4 * 100^2), and five are more.
        ([100] * 4, 0, "inactive", "adds 400, which may be luck"),
        ([100] * 5, 0, "active", "5 partners before the scorecard, and adds 500"),
        ([10**4] + [100] * 20, 0, "inactive", "adds 12,000, which may be luck"),
        ([100] * 6, 3, "active", "adds 600"),
        ([100] * 7, 4, "inactive", "adds 700, but 4 of them ran up no loss beyond chance"),
    ],
)
def test_a_rule_is_kept_for_a_clear_saving_on_partners_with_a_loss(savings, in_vain, verdict, ending):
    found = {"rule": gain_of(savings, in_vain)} if savings else {}
    status = rule_statuses(["rule"], lambda *_: found)["rule"]
    assert status.startswith(f"{verdict}: ")
    assert status.endswith(ending)


def test_no_saving_counts_twice():
    """Each partner saves 100. The widest rule leaves one of `overlapping`'s partners, and all of `apart`'s."""
    alerted = {"overlapping": range(3, 11), "apart": range(20, 26), "widest": range(10)}

    def gains_of(rules, kept):
        taken = {partner for rule in kept for partner in alerted[rule]}
        return {rule: gain_of([100] * len(set(alerted[rule]) - taken)) for rule in rules}

    assert rule_statuses(list(alerted), gains_of) == {
        "widest": "active: in test it alerts 10 partners before the scorecard, and adds 1,000",
        "apart": "active: in test it alerts 6 partners before the scorecard and 1 kept trigger, and adds 600",
        "overlapping": "inactive: in test it alerts 1 partner before the scorecard and 1 kept trigger, and adds 100, "
        "which may be luck",
    }
