"""Remembering dbt's templates changes nothing that they render."""

import pytest
from dbt.clients.jinja import get_rendered
from dbt_common.clients.jinja import get_environment
from dbt_common.exceptions import CompilationError

from btests.warehouse.templates import read_each_template_once


@pytest.fixture(autouse=True)
def remembering():
    read_each_template_once()


def test_a_template_is_compiled_once_and_rendered_with_each_context():
    assert get_environment().compile("{{ a + 1 }}") is get_environment().compile("{{ a + 1 }}")
    assert [get_rendered("{{ a + 1 }}", {"a": a}) for a in (1, 2)] == ["2", "3"]


def test_text_and_native_values_are_kept_apart():
    assert [get_rendered("{{ '1' | as_number }}", {}, native=native) for native in (False, True)] == ["1", 1]


def test_a_broken_template_fails_every_time():
    for _ in range(2):
        with pytest.raises(CompilationError):
            get_rendered("{% if %}", {})
