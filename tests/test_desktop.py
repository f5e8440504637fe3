from configparser import ConfigParser
from pathlib import Path
from xml.etree import ElementTree

from qtbrot.files.formats import SUFFIXES

DESKTOP = Path(__file__).parents[1] / "packaging" / "desktop"
GENERIC = {
    ".tif",
    ".tiff",
    ".cpt",
    ".exr",
    ".frm",
    ".gpl",
    ".gradient",
    ".ini",
    ".loc",
    ".map",
    ".par",
    ".png",
    ".toml",
}


def test_the_desktop_offers_qtbrot_for_each_suffix_that_only_fractal_programs_use():
    entry = ConfigParser(interpolation=None)
    entry.read(DESKTOP / "qtbrot.desktop")
    types = ElementTree.parse(DESKTOP / "qtbrot.xml").getroot()
    assert entry["Desktop Entry"]["MimeType"] == "".join(f"{each.get('type')};" for each in types)
    patterns = {glob.get("pattern") for glob in types.iterfind(".//{*}glob")}
    assert patterns == {f"*{suffix}" for suffix in {*SUFFIXES, ".f3.toml"} - GENERIC}
