from qtbrot.files.palette_store import PaletteStore
from qtbrot.scene.palette import Palette

RED, BLUE = (Palette("../ours", ((0.0, colour),)) for colour in ("#ff0000", "#0000ff"))


def test_two_windows_that_save_one_name_lose_nothing():
    files = {PaletteStore().save(palette): palette for palette in (RED, BLUE, RED)}
    assert len(files) == 2
    assert PaletteStore().load() == (files, [])


def test_a_damaged_file_is_set_aside_and_a_newer_one_is_left():
    store = PaletteStore()
    good = store.save(RED)
    newer = store.folder / "newer.json"
    newer.write_text('{"format": "qtbrot palette", "version": 4}')
    (store.folder / "cut.json").write_text('{"format": "qtb')

    palettes, problems = store.load()

    (aside,) = store.folder.glob("*.damaged")
    assert palettes == {good: RED}
    assert aside.read_text() == '{"format": "qtb'
    assert sum(str(aside) in problem for problem in problems) == 1
    (again,) = store.load()[1]
    assert "newer qtbrot" in again
    assert newer.exists()
