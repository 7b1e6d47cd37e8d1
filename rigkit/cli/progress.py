"""The progress bar, on standard error."""

from typing import Self

from rich.progress import BarColumn, Progress, TextColumn

from rigkit.cli.output import console, say


class Bar:
    """One line of progress that clears itself. Where there is no terminal, each new text is printed once."""

    def __init__(self) -> None:
        self._console = console(stderr=True)
        self._progress = Progress(
            TextColumn("  {task.description}", markup=False),
            BarColumn(),
            console=self._console,
            transient=True,
        )
        self._task = self._progress.add_task("")
        self._text = ""

    def show(self, text: str, fraction: float | None, detail: str = "") -> None:
        if self._console.is_terminal:
            if text != self._text:
                self._progress.remove_task(self._task)
                self._task = self._progress.add_task(text, total=None if fraction is None else 1.0)
                self._progress.start()
            self._progress.update(self._task, completed=fraction or 0.0, description=f"{text}{detail}")
        elif text != self._text:
            say(f"  {text}", stderr=True)
        self._text = text

    def clear(self) -> None:
        if self._console.is_terminal:
            self._progress.stop()
            self._text = ""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.clear()
