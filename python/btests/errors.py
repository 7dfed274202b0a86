"""Errors that the command line shows as one message, with no traceback."""


class BtestsError(Exception):
    """The job failed."""

    exit_status = 1


class InputError(BtestsError):
    """The user's data, settings or command are wrong; the message names the cause and the fix."""

    exit_status = 2
