"""What the concerns add up to: a verdict on the answer, and one next step."""

from dataclasses import dataclass

from ..concerns import Remedy, as_calls, as_command
from .fields import Findings

SOUND = "No check found trouble"
CARE = "Use with care"
DISTRUST = "Do not trust this as it stands"
NO_ESTIMATE = "No estimate"


def opening(found: Findings) -> str:
    """Return the first words of the verdict, which are one of four."""
    if found.mc is None:
        return NO_ESTIMATE
    if any(concern.is_grave for concern in found.concerns):
        return DISTRUST
    if any(concern.gist for concern in found.concerns):
        return CARE
    return SOUND


def is_quotable(found: Findings) -> bool:
    """Say whether there is an answer, and no grave trouble with it."""
    return opening(found) in (SOUND, CARE)


def reasons(found: Findings) -> str:
    """List the reasons for the verdict. Grave ones leave out the lesser ones."""
    grave = [concern for concern in found.concerns if concern.is_grave]
    return "; ".join(dict.fromkeys(c.gist for c in grave or found.concerns if c.gist))


def verdict(found: Findings) -> str:
    """Say how far the answer can be trusted."""
    text = ": ".join(filter(None, [opening(found), reasons(found)])) + "."
    if found.mc is not None and not found.order:
        text += " Changes with time were not checked."
    return text


@dataclass(frozen=True)
class NextStep:
    """All the options that would clean a catalog, as one step: its ``remedies``.

    ``unmended`` holds the reasons for a grave verdict that may remain after it.
    """

    remedies: tuple[Remedy, ...]
    unmended: tuple[str, ...] = ()

    @property
    def action(self) -> str:
        """The step in words."""
        *most, last = dict.fromkeys(remedy.action for remedy in self.remedies)
        text = f"{', '.join(most)} and {last}" if most else last
        if self.unmended:
            text += (
                f". The verdict may stay grave even then: {'; '.join(self.unmended)}"
            )
        return f"{text[0].upper()}{text[1:]}."

    @property
    def add(self) -> list[str]:
        """The words to add to the command."""
        return [word for remedy in self.remedies for word in remedy.words()]

    @property
    def remove(self) -> list[str]:
        """The flags to take out of the command."""
        return [remedy.flag for remedy in self.remedies if not remedy.words()]

    def for_command(self) -> str:
        """Say how to take the step on the command line."""
        return _run_again(as_command(self.add), " ".join(self.remove))

    def for_python(self) -> str:
        """Say how to take the step in Python."""
        added = [remedy for remedy in self.remedies if remedy.words()]
        removed = [remedy.option for remedy in self.remedies if not remedy.words()]
        return _run_again(as_calls(added), " and ".join(removed))


def next_step(found: Findings) -> NextStep | None:
    """Join the remedies. Each removes its own cause, so following them comes to an end."""
    remedies = (remedy for concern in found.concerns for remedy in concern.remedies)
    joined = tuple(dict.fromkeys(remedies))
    return NextStep(joined, found.unmended) if joined else None


def _run_again(added: str, removed: str) -> str:
    if not removed:
        return f"Run again, adding {added}"
    if not added:
        return f"Run again without {removed}"
    return f"Run again without {removed}, adding {added}"
