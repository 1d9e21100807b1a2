"""The manual that is shipped with the plugin."""
from pathlib import Path

_FOLDER = Path(__file__).absolute().with_name("manual")


def url(page: str, anchor: str = "") -> str:
    return (_FOLDER / f"{page}.html").as_uri() + (f"#{anchor}" if anchor else "")
