"""The search view: which utterance is on show, and what the user asks about it."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QLineEdit, QScrollArea, QSplitter, QTabWidget, QWidget

from app.dictation import Dictation
from app.search_view.again import DecodeAgain
from app.search_view.choice_table import ChoiceTable
from app.search_view.lattice_plot import LatticePlot
from app.search_view.stack_table import StackTable
from app.search_view.timeline import Timeline
from app.widgets import button, column, file_to_open, file_to_save, named, plain_label, row, sentence
from app.worker import Worker
from app.workspace import Workspace
from recognizer import StarlingError
from recognizer.inspection import REPORT, Trace, Verdict, load_trace, save_trace, trace_utterance, why_not
from recognizer.pipeline import Engine, Evidence, Heard
from recognizer.search import BlockReport, SearchOptions
from recognizer.text import verbatim
from recognizer.units import FRAME_RATE, SAMPLE_RATE, Floats, Frames, Seconds

_UTTERANCES_KEPT = 100
_PLAYED: Seconds = 1.5


class SearchView(QWidget):
    word_wanted = Signal(str)  # to add to the vocabulary

    def __init__(self, workspace: Workspace, dictation: Dictation) -> None:
        super().__init__()
        self._workspace, self._dictation, self.worker = workspace, dictation, Worker(self)
        self._kept: list[Evidence | Trace] = []
        self.trace: Trace | None = None
        self.again: Trace | None = None
        self.verdict: Verdict | None = None
        self._live: tuple[Seconds, list[Floats], list[BlockReport]] = (-1.0, [], [])
        self.utterances = named(QComboBox(placeholderText="Speak, or open a recording"), "Utterance")
        self.utterances.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.utterances.currentIndexChanged.connect(self._trace_chosen)
        self.worker.failed.connect(workspace.trouble)
        dictation.heard.connect(self._keep)
        dictation.watched.connect(self._watch)

    def showEvent(self, event: QShowEvent) -> None:
        """The plots are made when first wanted, since most dictation never opens them."""
        if not self.layout():
            self._build()
        self._trace_chosen()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:  # the plots get their new colours after this
            QTimer.singleShot(0, self, lambda: self._show(self.trace, self.again, self.verdict))

    def open_trace(self, path: Path | None = None) -> None:
        if path := path or file_to_open(self, "Open a trace", "Traces (*.npz)"):
            self._add(trace := load_trace(path), f"{path.name}: {trace.text}")

    def save_trace(self, path: Path | None = None) -> None:
        trace = self._shown()
        if path := path or file_to_save(self, "Save the trace", "trace.npz"):
            save_trace(trace, path)

    def export_picture(self, path: Path | None = None) -> None:
        if (path := path or file_to_save(self, "Export a picture", "search.png")) and not self.timeline.grab().save(
            str(path)
        ):
            raise StarlingError(f"{path}: could not be saved; choose a writable folder and a name that ends in .png")

    def ask_why_not(self) -> None:
        trace, text, source = self._shown(), self.really_said.text(), self._chosen()
        self.explanation.setText("Aligning…")

        def judge() -> Verdict | str:
            try:
                return why_not(self._engine_of(source), trace, text)
            except StarlingError as error:
                return sentence(f"{error}.")

        def show(verdict: Verdict | str) -> None:
            if isinstance(verdict, str):
                self.explanation.setText(verdict)
            elif trace is self._shown():
                self._show(self.trace, self.again, verdict)

        self.worker.run(judge, show)

    def decode_again(self, search: str, options: SearchOptions) -> None:
        if first := self.trace:
            source = self._chosen()
            self.worker.run(
                lambda: trace_utterance(
                    replace(self._engine_of(source), search=search, options=options), first.samples, first.frames
                ),
                lambda again: self._show(first, again) if first is self.trace else None,
            )

    def _build(self) -> None:
        self.timeline, self.stack, self._lattice, self.settings = (
            Timeline(),
            StackTable(),
            LatticePlot(),
            DecodeAgain(),
        )
        self.choices = ChoiceTable()
        self.timeline.plots[0].sigXRangeChanged.connect(lambda _, span: self._lattice.plot.setXRange(*span, 0))
        self.timeline.moved.connect(lambda frame: self.stack.show_moment(self._shown(), frame))
        self.timeline.sound_clicked.connect(self._play)
        self.settings.wanted.connect(self.decode_again)
        self.really_said, self.explanation = named(QLineEdit(), "What you really said"), plain_label()
        ask, self._remedy, why = (
            button("&Why not?", self.ask_why_not),
            button("Remedy", self._apply_remedy),
            QWidget(),
        )
        self.really_said.returnPressed.connect(ask.click)
        self._remedy.hide()
        why.setLayout(
            column(
                plain_label("Change this to what you really said:"),
                row(self.really_said, ask),
                self.explanation,
                row(self._remedy, None),
                None,
            )
        )
        self.tabs = named(QTabWidget(), "Details")
        for title, tab in (
            ("Stac&k", self.stack),
            ("&Lattice", self._lattice),
            ("Second &pass", self.choices),
            ("Decode a&gain", self.settings),
            ("Why &not?", why),
        ):
            self.tabs.addTab(tab, title)
        scroller, splitter = QScrollArea(widgetResizable=True), QSplitter(Qt.Orientation.Vertical)
        scroller.setWidget(self.timeline)
        splitter.addWidget(scroller)
        splitter.addWidget(self.tabs)
        splitter.setSizes([680, 210])
        top = row(
            self.utterances,
            button("Open trace…", self.open_trace),
            button("Save trace…", self.save_trace),
            button("Export picture…", self.export_picture),
        )
        top.setStretch(0, 1)
        self.setLayout(column(top, splitter))

    def _chosen(self) -> Evidence | Trace | None:
        return self._kept[self.utterances.currentIndex()] if self.utterances.currentIndex() >= 0 else None

    def _shown(self) -> Trace:
        if shown := self.again or self.trace:
            return shown
        raise StarlingError("there is no utterance to look at yet")

    def _engine_of(self, source: Evidence | Trace | None) -> Engine:
        return source.engine if isinstance(source, Evidence) else self._workspace.engine()

    def _keep(self, heard: Heard) -> None:
        if heard.evidence:
            self._add(heard.evidence, " ".join(word.word for word in verbatim(heard.words)))
        elif heard.final:
            self._trace_chosen()

    def _add(self, source: Evidence | Trace, title: str) -> None:
        self._kept.append(source)
        self.utterances.addItem(title)
        self.utterances.setCurrentIndex(len(self._kept) - 1)
        if len(self._kept) > _UTTERANCES_KEPT:
            del self._kept[0]
            self.utterances.removeItem(0)

    def _watch(self, start: Seconds, frames: Floats, reports: list[BlockReport]) -> None:
        if start != self._live[0]:
            self._live = start, [], []
        self._live[1].append(frames)
        self._live[2].extend(reports)
        if self.isVisible() and len(frames):
            self.timeline.show_live(np.concatenate(self._live[1]), np.array(list(map(tuple, self._live[2])), REPORT))

    def _trace_chosen(self) -> None:
        def trace() -> Trace | None:
            if isinstance(source, Evidence):  # unless a later one has been chosen meanwhile
                return trace_utterance(source.engine, source.samples, source.frames) if source is self._wanted else None
            return source

        source = self._wanted = self._chosen()
        if source and self.isVisible():
            self.worker.run(trace, lambda found: self._show(found) if source is self._wanted else None)

    def _show(self, trace: Trace | None, again: Trace | None = None, verdict: Verdict | None = None) -> None:
        if not trace:
            return
        if trace is not self.trace:
            self.really_said.setText(trace.text)
        self.trace, self.again, self.verdict = trace, again, verdict
        self.timeline.show_trace(trace, again, verdict)
        self._lattice.show_trace(self._shown())
        self.choices.show_trace(self._shown())
        self.settings.show_traces(trace, again)
        self.explanation.setText(verdict.explanation if verdict else "")
        self._remedy.setVisible(bool(verdict and (verdict.missing or verdict.remedy)))
        self._remedy.setText(f"&Add “{verdict.missing[0]}”…" if verdict and verdict.missing else "&Try that setting")
        self._remedy.setAccessibleName(self._remedy.text().replace("&", ""))

    def _apply_remedy(self) -> None:
        if self.verdict and self.verdict.missing:
            self.word_wanted.emit(self.verdict.missing[0])
        elif self.verdict and self.verdict.remedy:
            self.decode_again(self._shown().search, self.verdict.remedy)

    def _play(self, frame: Frames) -> None:
        if trace := self.trace:
            self._dictation.play(trace.samples[frame * SAMPLE_RATE // FRAME_RATE :][: round(_PLAYED * SAMPLE_RATE)])
