import pytest

from fuzz.parsers import PARSERS, fuzz


@pytest.mark.parametrize("name", PARSERS)
def test_damaged_input_is_read_or_refused(name, tmp_path):
    _, refused, faults = fuzz(name, range(40), tmp_path)
    assert not faults
    assert refused or name == "tags"
