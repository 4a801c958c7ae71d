from collections import Counter

from rumodel.validation.real_options import comparisons


def test_published_figures_agree_except_those_disclosed():
    timing, paradox, lattice = comparisons()
    assert Counter(each.verdict for each in timing.comparisons) == {"agrees": 8, "disclosed": 2}
    assert [each.published for each in timing.comparisons if each.verdict == "disclosed"] == [23, 51]
    assert Counter(each.verdict for each in lattice.comparisons) == {"agrees": 13, "disclosed": 1}
    assert [(each.computed, each.verdict) for each in paradox.comparisons] == [(4, "agrees")]


def test_every_paper_lists_what_could_not_be_reproduced():
    assert all(any(note.startswith("Not reproduced") for note in group.notes) for group in comparisons())
