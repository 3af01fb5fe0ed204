"""Prints rows as aligned text."""

from collections.abc import Iterable, Sequence


def print_table(rows: Iterable[Sequence[str]], header: Sequence[str] = ()) -> None:
    """Cells are printed as they are: brackets in a user's name are not markup."""
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=None, show_header=bool(header), pad_edge=False)
    rows = list(rows)
    for title in header or [""] * max(map(len, rows), default=0):
        table.add_column(title, overflow="fold")
    for row in rows:
        table.add_row(*map(Text, row))
    console = Console()
    if not console.is_terminal:
        console.width = 240
    with console.capture() as captured:
        console.print(table)
    print("\n".join(line.rstrip() for line in captured.get().splitlines()))
