"""The states of the canvas's Renderer, and the policy that moves it between them.

While the user drags or zooms, a coarse picture now is worth more than a sharp one later. Once they
stop, the picture should become sharp, and then smooth. So the work depends on the state:

| State         | Its job makes                      | It moves on                                 |
|---------------|------------------------------------|---------------------------------------------|
| EMPTY         | Nothing: there is no request       |                                             |
| SKETCHING     | One sketch for each request        | When the motion ends: to SHARPENING, or to  |
|               |                                    | DRAWING if no sketch has been shown         |
| DRAWING       | Drafts if needed, then full size   | When the job ends: to REFINING              |
| SHARPENING    | Full size; the sketch is the draft | When the job ends: to REFINING              |
| REFINING      | The surroundings, and 5 samples    | When the job ends: to IDLE_REFINING         |
| IDLE_REFINING | More samples, behind other work    |                                             |
| PAUSED        | Nothing: the user has stopped it   | On `resume`: to DRAWING                     |
| FAILED        | Nothing: the last job had an error |                                             |

These apply in every state:

- A new request leads to SKETCHING if it is part of a motion, and otherwise to DRAWING. It is part
  of a motion if it has the size of the last request, and either follows that closely or is
  declared to be. The motion ends when requests cease for a moment, or on `end_motion`.
- `pause` leads to PAUSED if there is a request, and `clear` to EMPTY.
- An error in a job that is not outdated leads to FAILED.

The two refining states start their jobs after a delay, in case the user moves on.

One job runs at a time. A job is *outdated* once a request or the end of a motion calls for another.
It is then cancelled, and the next job starts when it has ended. There is one exception: a job that
has shown nothing yet gets a *grace period* to deliver its first, coarse picture, or continuous
input would never get any. Each time that this runs out it doubles, until a picture arrives.
"""

from enum import Enum, auto


class RenderState(Enum):
    """What the Renderer is doing about the latest request. Any thread may read it."""

    EMPTY = auto()
    SKETCHING = auto()
    DRAWING = auto()
    SHARPENING = auto()
    REFINING = auto()
    IDLE_REFINING = auto()
    PAUSED = auto()
    FAILED = auto()

    @property
    def is_refining(self) -> bool:
        """Whether its job improves a picture that is already complete at full size."""
        return self in (RenderState.REFINING, RenderState.IDLE_REFINING)
