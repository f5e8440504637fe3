from PySide6.QtWidgets import QSlider

from qtbrot.scene.effects import Effects


def test_effects_are_edited_and_undone(user):
    panel = user.parts.effects
    panel.parentWidget().raise_()
    assert not panel.sliders["relief"].isEnabled()
    for name in "lighting", "relief":
        panel.sliders[name].triggerAction(QSlider.SliderAction.SliderToMaximum)
    user.choose(panel.texture, "Stripes")
    panel.dither.click()
    assert user.scene.effects == Effects(lighting=1, relief=32, texture="stripes", dither=True)
    for _ in range(4):
        user.parts.document.history.undo()
    assert user.scene.effects == Effects()
    assert panel.sliders["lighting"].value() == 0
