"""The manual matches the program."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize(
    "page", sorted((ROOT / "docs" / "settings").glob("*.md")), ids=lambda p: p.stem
)
def test_the_reference_of_settings_is_current(spindrift, page):
    """To renew a page: spindrift init MODEL --reference > docs/settings/MODEL.md"""
    assert page.read_text() == spindrift("init", page.stem, "--reference").stdout


def test_every_link_leads_to_a_file():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for target in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
