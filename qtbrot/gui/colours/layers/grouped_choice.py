"""A drop-down list whose values stand under headings."""

from collections.abc import Callable, Mapping

from PySide6.QtGui import QStandardItemModel

from qtbrot.gui.widgets.choice import Choice

_PADDING = 24  # Pixels beside the longest title in the open list.


def grouped_choice(
    name: str, groups: Mapping[str, Mapping[str, str]], on_choose: Callable[[str], None], tip: str
) -> Choice[str]:
    """`groups` has the titles of the values under each heading. A heading cannot be chosen."""
    titles: dict[str, str] = {}
    heading_rows = []
    for heading, group in groups.items():
        heading_rows.append(len(titles))
        titles[f"heading of {heading}"] = heading.upper()
        titles |= group
    choice = Choice(name, titles, on_choose, tip)
    choice.setMaxVisibleItems(len(titles))
    # The closed list may share its row, and so be narrower than its titles.
    longest = max(map(choice.fontMetrics().horizontalAdvance, titles.values()))
    choice.view().setMinimumWidth(longest + _PADDING)
    model, bold = choice.model(), choice.font()
    assert isinstance(model, QStandardItemModel)
    bold.setBold(True)
    for row in heading_rows:
        model.item(row).setEnabled(False)
        model.item(row).setFont(bold)
    return choice
