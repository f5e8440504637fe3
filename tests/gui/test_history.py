import weakref

from qtbrot.gui.model.history import Gesture, History


class Value:
    pass


def test_a_gesture_is_one_step_that_keeps_only_its_ends(qapp):
    history, gesture, shown = History(), Gesture(), {}
    values = [Value() for _ in range(5)]

    def show(value):
        shown["value"] = value

    for index in range(4):
        history.change("Drag", show, values[index], values[index + 1], gesture)
    values = [weakref.ref(value) for value in values]
    assert [value() is not None for value in values] == [True, False, False, False, True]
    history.undo()
    assert (shown["value"], history.count()) == (values[0](), 1)
    history.redo()
    assert shown["value"] is values[4]()


def test_a_gesture_that_returns_to_its_start_leaves_no_step(qapp):
    history, gesture, shown = History(), Gesture(), []
    history.change("Type", shown.append, 0, 1)
    history.change("Drag", shown.append, 1, 2, gesture)
    history.change("Drag", shown.append, 2, 1, gesture)
    assert (shown, history.count(), history.undoText()) == ([1, 2, 1], 1, "Type")


def test_a_gesture_that_goes_on_after_an_undo_is_a_new_step(qapp):
    history, gesture, shown = History(), Gesture(), []
    history.change("Drag", shown.append, 0, 1, gesture)
    history.undo()
    history.change("Drag", shown.append, 0, 2, gesture)
    history.undo()
    assert (shown, history.count()) == ([1, 0, 2, 0], 1)
