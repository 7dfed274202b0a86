"""dbt reads each macro three times, each model twice and each hook anew for every model. Once is enough."""

from collections.abc import Callable
from functools import cache, wraps
from typing import Any

from dbt_common.clients.jinja import MacroFuzzEnvironment


@cache
def read_each_template_once() -> None:
    """For the rest of this process. What a template renders is not remembered, only its tree and its code."""
    for name in ("_parse", "compile"):
        setattr(MacroFuzzEnvironment, name, _remembered(getattr(MacroFuzzEnvironment, name)))


def _remembered(method: Callable[..., Any]) -> Callable[..., Any]:
    results: dict[tuple[Any, ...], Any] = {}

    @wraps(method)
    def remembering(environment: Any, *arguments: Any, **options: Any) -> Any:
        key = (type(environment), *arguments, *options.items())
        if key not in results:
            results[key] = method(environment, *arguments, **options)
        return results[key]

    return remembering
