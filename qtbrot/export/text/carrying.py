"""Making a film's captions the same later and elsewhere, whatever fonts are installed there."""

import hashlib
from pathlib import Path

from qtbrot.export.text.fallback import fonts_for
from qtbrot.motion.timeline import Timeline

CaptionFonts = list[tuple[bytes, ...]]
"""For each caption, the contents of its fonts' files in order."""


def fonts_of(timeline: Timeline) -> CaptionFonts:
    """Raises InputError if a caption's font is missing."""
    chosen = [fonts_for(caption) for caption in timeline.captions]
    # Captions share one object for each file, so that it is sent once.
    contents = {font: font.contents() for font in set().union(*chosen)}
    return [tuple(contents[font] for font in fonts) for fonts in chosen]


def font_digests(timeline: Timeline) -> list[list[str]]:
    """They change if any caption would be set in another font."""
    fonts = fonts_of(timeline)
    digests = {data: hashlib.sha256(data).hexdigest() for data in set().union(*fonts)}
    return [[digests[data] for data in files] for files in fonts]


def with_fonts(timeline: Timeline, fonts: CaptionFonts, folder: Path) -> Timeline:
    """With captions that use only those files, which are written into a folder."""
    folders = {files: folder / f"fonts-{number}" for number, files in enumerate(set(fonts))}
    for files, own in folders.items():
        own.mkdir()
        for number, data in enumerate(files):
            (own / f"{number:04}.ttf").write_bytes(data)
    pairs = zip(timeline.captions, fonts, strict=True)
    captions = (caption.replace(font=str(folders[files])) for caption, files in pairs)
    return timeline.replace(captions=tuple(captions))
