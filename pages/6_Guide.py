"""The planner's guide, in the tab's language."""

from pages.components.home import guide
from pages.components.shell import frame

guide.show(frame.set_up("guide"))
