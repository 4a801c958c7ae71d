"""How results show in a notebook."""

from html import escape

import pandas as pd


def html_report(title: str, *parts: str | pd.DataFrame) -> str:
    """A heading, then paragraphs and tables. All text is escaped."""
    body = (
        f"<p>{escape(part)}</p>" if isinstance(part, str) else part.to_html(max_rows=60) for part in parts
    )
    return f"<h4>{escape(title)}</h4>" + "".join(body)
