"""Errors that the command line shows as one message, with no traceback."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

_CALL_STACK = re.compile(r"^\s*> (in|called by) .*$", re.MULTILINE)


class BtestsError(Exception):
    """The job failed."""

    exit_status = 1


class InputError(BtestsError):
    """The user's data, settings or command are wrong; the message names the cause and the fix."""

    exit_status = 2


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Starts the message of an InputError with the file that it is about."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{name}: {error}") from None


def from_dbt(text: str, *, is_users_fault: bool = False) -> BtestsError:
    """The error to show for what dbt or the warehouse said."""
    text = _CALL_STACK.sub("", text).strip()
    if ours := re.search(r"(?:^|\s)btests: (.*)", text, re.DOTALL):
        return InputError(ours[1].replace("\n  ", "\n"))
    if locked := re.search(r'Could not set lock on file "(.*?)"(?:.*?PID (\d+))?', text, re.DOTALL):
        holder = f"another program (process {locked[2]})" if locked[2] else "another program"
        return BtestsError(
            f"{locked[1]} is locked: {holder} has it open, such as a BI tool, a build or another btests "
            "command. Close it or wait, and try again. BI tools can read the files of `btests export` instead."
        )
    if "Out of Memory Error" in text:
        return BtestsError(
            "DuckDB ran out of memory. Allow it more (--memory of `btests run`, or memory_limit in your profile's "
            f"settings), or use fewer predictors or a longer btests_window_step_days. It said:\n{text}"
        )
    return InputError(text) if is_users_fault else BtestsError(text)
