"""A job's progress, in words and as a bar."""

from PySide6.QtWidgets import QBoxLayout, QProgressBar, QWidget

from qtbrot.engine.job import Progress
from qtbrot.gui.widgets.plain import Label, Tone

_STEPS = 1000  # Of a progress bar, which takes whole numbers: more than it has pixels.


class Meter(QWidget):
    """Without a job it is blank, but the bar keeps its room so that nothing jumps."""

    def __init__(self, direction: QBoxLayout.Direction) -> None:
        super().__init__()
        self.label = Label(tone=Tone.MUTED)
        self.bar = QProgressBar(textVisible=False)
        self.bar.setAccessibleName("Progress")
        policy = self.bar.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.bar.setSizePolicy(policy)
        layout = QBoxLayout(direction, self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.label)
        layout.addWidget(self.bar)
        self.show_progress(None)

    def show_progress(self, progress: Progress | None) -> None:
        self.label.say(progress.stage if progress else "", Tone.MUTED)
        self.bar.setVisible(progress is not None)
        fraction = progress.fraction if progress else 0.0
        self.bar.setMaximum(0 if fraction is None else _STEPS)  # Zero makes it a busy sign.
        self.bar.setValue(round((fraction or 0) * _STEPS))
