"""Giving a change of one layer to keys that have other stacks."""

from gui.layering import open_layers

from qtbrot.motion.editing import carried
from qtbrot.scene.layer import Layer
from qtbrot.scene.scene import Scene

ANGLE, LEAST = Layer("arg(z)"), Layer("least(|z|)")


def test_update_key_carries_a_change_into_another_stack():
    def onto_other(before, after, other):
        scenes = (Scene().with_layers(each) for each in (before, after, other))
        return list(carried(*scenes).colouring.layers)

    wave = Layer("a sin(b count)", parameters={"a": 1, "b": 2})
    own, dim = wave.replace(opacity=0.2, parameters={"a": 5, "b": 6}), LEAST.replace(opacity=0.1)
    moved = wave.replace(offset=0.5, parameters={"a": 1, "b": 3})
    expected = own.replace(offset=0.5, parameters={"a": 5, "b": 3})
    assert onto_other([wave, LEAST], [moved, LEAST], [ANGLE, dim, own]) == [ANGLE, dim, expected]
    assert onto_other([wave], [moved], [dim]) == [dim]
    assert onto_other([wave, LEAST], [LEAST], [own, dim, ANGLE]) == [dim, ANGLE]
    assert onto_other([wave, LEAST], [LEAST, wave], [own, ANGLE, dim]) == [dim, ANGLE, own]
    assert onto_other([LEAST], [wave, LEAST], [ANGLE, dim]) == [ANGLE, wave, dim]
    assert onto_other([LEAST], [LEAST.replace(text="n")], [dim]) == [dim.replace(text="n")]
    assert onto_other([], [wave], [LEAST] * 32) == [wave]


def test_update_key_leaves_each_keys_other_numbers_alone(user):
    user.document.set_scene(user.scene.with_layers([ANGLE]), "Set")
    selection, animating = user.window.layers.selection, user.window.animating
    for opacity in 0.2, 0.9:
        selection.change("Fade", opacity=opacity)
        user.press("+")
        user.press("K")
    animating.selection.select_all()
    selection.change("Shift", offset=0.5)
    user.press("U")
    layers = [key.scene.colouring.layers[0] for key in user.document.timeline.keys]
    assert [(layer.opacity, layer.offset) for layer in layers] == [(0.2, 0.5), (0.9, 0.5)]


def test_clicking_a_key_does_not_cover_the_layer_that_is_being_keyed(user):
    user.document.set_scene(user.scene.with_layers([ANGLE]), "Set")
    panel = open_layers(user)
    for keys in "K", "+", "K":
        user.press(keys)
    user.click(user.window.animating.panel.track, user.key_place(0))
    user.qtbot.wait(20)
    assert not panel.visibleRegion().isEmpty()
