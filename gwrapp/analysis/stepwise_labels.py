"""What the interface and the documents call the choices of a stepwise selection."""

from gwrcore.messages.i18n import _

TESTS = {"gain": _("Gain"), "ratio": _("Ratio (Leung F1)")}
DIRECTIONS = {"both": _("Add and drop"), "forward": _("Only add"), "backward": _("Only drop")}
