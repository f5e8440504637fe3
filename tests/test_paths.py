from qtbrot import paths


def test_the_cache_is_made_where_it_is_asked_for(tmp_path, monkeypatch):
    monkeypatch.setenv("QTBROT_CACHE", str(tmp_path / "a" / "b"))
    assert paths.cache_folder() == tmp_path / "a" / "b"
    assert (tmp_path / "a" / "b").is_dir()


def test_a_cache_that_cannot_be_made_gives_way_to_one_scratch_folder(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("QTBROT_CACHE", str(tmp_path / "file" / "cache"))
    (paths.cache_folder() / "kept").write_text("kernel")
    assert (paths.cache_folder() / "kept").read_text() == "kernel"
