"""The first page: which practical, on which rig."""

import time
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFileDialog, QGridLayout, QLineEdit, QListWidget, QListWidgetItem

from rigkit.commissioning.ports import PortInfo, list_ports
from rigkit.experiments.catalogue import experiment_names, find_experiment
from rigkit.live.labels import Label, Line
from rigkit.live.layouts import card, column, row
from rigkit.live.page import Desk, Page
from rigkit.live.request import Request
from rigkit.live.widgets import button
from rigkit.sim.catalogue import rig_names

SCAN_SECONDS = 2.0
# It plucks itself, so the scope has something to show at once.
FIRST_RIG = "sim://vibration"
_VALUE = Qt.ItemDataRole.UserRole


class ChooserPage(Page):
    def __init__(self, desk: Desk, request: Request) -> None:
        super().__init__(desk, request, "rigkit: Dynamics of Machines lab")
        self._simulated_rigs: dict[str, str] = {}
        self._found: list[PortInfo] | None = None
        self._scanned, self._picked = 0.0, False
        self.tasks, self.ports = QListWidget(), QListWidget()
        self.port, self.folder = QLineEdit(), QLineEdit(str(request.folder.resolve()))
        self.rig = QLineEdit(str(request.rig or ""))
        self.port.setPlaceholderText("Choose above, or type COM3, /dev/ttyUSB0 or a URL")
        self.rig.setPlaceholderText("Describes a real rig. A simulated one needs none")
        self.start = button("Start", self._start, "primary")
        self._summary = Line(tone="muted")
        _add(self.tasks, "Scope: watch and record any board", "")
        self.tasks.setCurrentRow(0)
        self.tasks.currentRowChanged.connect(lambda _: self._list_ports())
        self.ports.currentItemChanged.connect(self._take_port)
        self.ports.itemPressed.connect(lambda _: setattr(self, "_picked", True))
        self.ports.itemDoubleClicked.connect(lambda _: self._start())
        self.port.textChanged.connect(lambda _: self._summarise())
        settings = QGridLayout()
        browse = {"Rig file": (self.rig, self._find_rig), "Save in": (self.folder, self._find_folder)}
        settings.addWidget(Label("Port"), 0, 0)
        settings.addWidget(self.port, 0, 1, 1, 2)
        for line, (name, (entry, find)) in enumerate(browse.items(), 1):
            settings.addWidget(Label(name), line, 0)
            settings.addWidget(entry, line, 1)
            settings.addWidget(button("Browse…", find), line, 2)
        what = card(Label("1. What to do", "heading"), self.tasks, margin=14)
        where = card(Label("2. On which rig", "heading"), self.ports, settings, margin=14)
        opening = button("Open a recording…", self._find_file, tip="Browse a file, or go on with a run")
        self.setLayout(column(row((what, 1), (where, 1)), row(opening, None, self._summary, self.start)))
        self._list_ports()
        self.sums.submit(_experiments, self._list_experiments)

    def refresh(self) -> None:
        super().refresh()
        if not self.port_jobs.busy and time.monotonic() - self._scanned > SCAN_SECONDS:
            self._scanned = time.monotonic()
            self.port_jobs.submit(list_ports, self._ports_found)
        while self.desk.failures:
            self.complain(self.desk.failures.pop())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.start.click()

    @property
    def _experiment(self) -> str | None:
        return self.tasks.currentItem().data(_VALUE) or None

    def _list_experiments(self, found: dict[str, tuple[str, str]]) -> None:
        self._simulated_rigs = {name: f"sim://{rig}" for name, (_, rig) in found.items()}
        for name, (title, _) in found.items():
            _add(self.tasks, title, name)
            if name == self.request.experiment:
                self.tasks.setCurrentRow(self.tasks.count() - 1)
        self.ready = True

    def _ports_found(self, found: list[PortInfo]) -> None:
        if found != self._found:
            self._found = found
            self._list_ports()

    def _list_ports(self) -> None:
        """Only the simulated rig that suits the experiment is offered. A port that was typed is kept."""
        chosen, item = self.port.text(), self.ports.currentItem()
        typed = bool(chosen) and (item is None or item.data(_VALUE) != chosen)
        self.ports.clear()
        for found in self._found or ():
            _add(self.ports, f"{found.port}   {found.description}", found.port)
        if not self._found:
            _add(self.ports, "No board is plugged in. One will show here when it is.", "")
            self.ports.item(0).setFlags(Qt.ItemFlag.NoItemFlags)
        simulated = (
            [self._simulated_rigs[self._experiment]]
            if self._experiment
            else [f"sim://{name}" for name in rig_names()]
        )
        for url in simulated:
            _add(self.ports, f"Simulated {url.removeprefix('sim://')} rig", url)
        offered = [self.ports.item(line).data(_VALUE) for line in range(self.ports.count())]
        # A board on USB is more likely to be wanted than a simulated rig.
        boards = [found.port for found in self._found or () if found.usb_id]
        wishes = [chosen if self._picked else "", *boards, FIRST_RIG, *simulated]
        if not typed:
            self.ports.setCurrentRow(offered.index(next(url for url in wishes if url and url in offered)))
        self.rig.setEnabled(self._experiment is not None)
        self._summarise()

    def _take_port(self, item: QListWidgetItem | None) -> None:
        if item:
            self.port.setText(item.data(_VALUE))

    def _summarise(self) -> None:
        port, task = self.port.text().strip(), self.tasks.currentItem().text().partition(":")[0]
        self._summary.say(f"{task} on {port}" if port else "", "muted")
        self.start.setEnabled(bool(port))

    def _start(self) -> None:
        port, rig = self.port.text().strip(), self.rig.text().strip()
        chosen = replace(self.request, experiment=self._experiment, folder=Path(self.folder.text().strip()))
        if not chosen.folder.is_dir():
            self.banner.say(f"The folder {chosen.folder} does not exist. Choose another to save in.", "bad")
        elif self._experiment and not rig and "://" not in port:
            self.banner.say("A real rig needs its rig file. Choose it, or ask the technician for it.", "warn")
        else:
            self.desk.open(replace(chosen, port=port, rig=Path(rig) if rig and self._experiment else None))

    def _find_rig(self) -> None:
        if path := QFileDialog.getOpenFileName(self, "Rig file", self.folder.text(), "Rig files (*.toml)")[0]:
            self.rig.setText(path)

    def _find_folder(self) -> None:
        if path := QFileDialog.getExistingDirectory(self, "Save runs in", self.folder.text()):
            self.folder.setText(path)

    def _find_file(self) -> None:
        if path := QFileDialog.getOpenFileName(self, "Open a recording", self.folder.text())[0]:
            self.desk.open(replace(self.request.afresh(), file=Path(path), folder=Path(self.folder.text())))


def _experiments() -> dict[str, tuple[str, str]]:
    found = {name: find_experiment(name) for name in experiment_names()}
    return {name: (experiment.title, experiment.simulated_rig) for name, experiment in found.items()}


def _add(items: QListWidget, text: str, value: str) -> None:
    item = QListWidgetItem(text)
    item.setData(_VALUE, value)
    items.addItem(item)
