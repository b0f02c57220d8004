"""What holds for every example. Each one's answer is tested with the part of the model it shows."""

import pytest

import queries

LATERAL = {name: x.text for name, x in queries.examples().items() if "LATERAL" in x.text}


@pytest.mark.parametrize("name", LATERAL)
def test_lateral_only_orders_the_joins_so_other_stores_can_do_without_it(sample_site, name):
    ours, standard = (
        sorted(sample_site.query(text).serialize("tsv").splitlines())
        for text in (LATERAL[name], LATERAL[name].replace("LATERAL ", ""))
    )
    assert len(ours) > 1
    assert ours == standard
