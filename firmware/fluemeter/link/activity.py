"""The serial commands that run an activity."""

from fluemeter.link.session import BadCommand, expect
from fluemeter.text import english

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fluemeter.contracts import Activity
    from fluemeter.link.session import Answer, Job, Session


def _activity(session: "Session") -> "Activity":
    if not session.instrument.activity:
        raise BadCommand("nothing has been started")
    return session.instrument.activity


def do_start(session: "Session", args: list[str]) -> "Job":
    expect(args, 1, 8, "start NAME [ARGUMENTS]")
    yield from session.instrument.starting(*args)
    yield None  # the answer is a step's work of its own
    return do_activity(session, args)


def do_activity(session: "Session", args: list[str]) -> "Answer":
    status = _activity(session).status()
    return dict(status, prompt=english(*status["prompt"]))


def do_confirm(session: "Session", args: list[str]) -> "Answer":
    _activity(session).confirm(session.instrument)
    return do_activity(session, args)


def do_cancel(session: "Session", args: list[str]) -> "Answer":
    """Ends the activity. Without one it ends a zero, and the zero before stays good."""
    instrument = session.instrument
    if not instrument.activity and instrument.can_cancel_zero:
        instrument.cancel_zero()
        return {"state": "measuring"}
    status = do_activity(session, args)
    instrument.cancel()
    return status


COMMANDS = {"start": do_start, "activity": do_activity, "confirm": do_confirm, "cancel": do_cancel}
