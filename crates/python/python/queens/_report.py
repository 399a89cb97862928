"""The report of a run, for a notebook."""

from dataclasses import dataclass, field
from html import escape


@dataclass(frozen=True)
class Report:
    """One page that works offline. It shows itself in a notebook."""

    html: str = field(repr=False)

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles and scripts apart from the notebook's.
        return (
            f'<iframe srcdoc="{escape(self.html)}" sandbox="allow-scripts allow-downloads" '
            'title="Report" style="width: 100%; height: 800px; border: 0"></iframe>'
        )
