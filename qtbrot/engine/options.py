"""What a caller decides about how samples are computed, beyond the scene and the grid."""

from dataclasses import dataclass
from typing import Self

from qtbrot.scene.scene import Scene
from qtbrot.scene.view import View


@dataclass(frozen=True, kw_only=True)
class RenderOptions:
    """Each of these can change pixels, so the calls that compute tiles have no default for them.

    Make one with the constructor that names its purpose.
    """

    overruns: bool
    """Whether thin detail may run past the iteration limit, as overrun.py explains."""

    anchors: tuple[View, ...]
    """The reference is the centre of the first of these views that is near.

    Results then do not depend on what was computed before. With no anchors any kept reference
    serves, which is quicker, but can change chaotic samples.
    """

    filtered: bool
    """Whether a filter will blend the samples.

    They may then lie a hundredth of their spacing out of place, and any that the interior surrounds
    are taken to be part of it.
    """

    @classmethod
    def for_still(cls, unresolved: Scene) -> Self:
        """For a picture by itself, which may overrun its limit if that is automatic.

        Pass the scene as the user gave it: a resolved one does not show that its limit was chosen.
        """
        return cls(overruns=unresolved.iterations is None, anchors=(), filtered=False)

    @classmethod
    def for_frame(cls, anchors: tuple[View, ...] = ()) -> Self:
        """For a film's frame, or a survey. It never overruns, since tiles would then flicker."""
        return cls(overruns=False, anchors=anchors, filtered=False)

    @classmethod
    def for_kept_samples(cls, anchors: tuple[View, ...] = ()) -> Self:
        """For the samples from which many frames are filtered."""
        return cls(overruns=False, anchors=anchors, filtered=True)
