"""The second pass: what each pass read, and the scores that decided each place where they differ."""

import html
from collections.abc import Iterator

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtWidgets import QLabel, QWidget

from app.search_view import colours
from app.search_view.tables import Figures, signed
from app.search_view.word_plots import DECODER_NAMES
from app.widgets import column, named
from recognizer.inspection import SecondOpinion, Trace, differing
from recognizer.units import FRAME_RATE, Frames


class ChoiceTable(QWidget):
    place_chosen = Signal(int)  # its first frame

    def __init__(self) -> None:
        super().__init__()
        self.readings = named(QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText), "What each pass read")
        self.readings.setAlignment(Qt.AlignmentFlag.AlignTop)
        gains = dict.fromkeys(("Sound", "Language", "Proposer", "Length", "Total"), "≈ −00.0")
        columns = {"At (s)": "00.00", "Proposer read": "", "Rival": ""} | gains | {"Written": "rival (protected)"}
        self.table = Figures("Changes weighed", columns, ("At (s)",))
        self.table.currentCellChanged.connect(
            lambda row: self.place_chosen.emit(self._starts[row]) if row >= 0 else None
        )
        self.setLayout(layout := column(self.readings, self.table))
        layout.setContentsMargins(6, 4, 6, 4)
        layout.setStretch(1, 1)
        self._starts: list[Frames] = []
        self._trace: Trace | None = None

    def show_trace(self, trace: Trace) -> None:
        self._trace, opinion = trace, trace.opinion
        rows = list(_rows(opinion, trace.first_pass_text)) if opinion else []
        self.table.setCurrentCell(-1, -1)
        self._starts = [start for start, _ in rows]
        self.table.put([(f"{start / FRAME_RATE:.2f}", *texts) for start, texts in rows])
        self.table.setVisible(bool(rows))
        if not opinion:
            self.readings.setText("There was no second pass: the search's winner is what was written.")
            return
        first, proposed = trace.first_pass_text.split(), opinion.proposed.split()
        lines = {
            f"{DECODER_NAMES[trace.search]} path": _marked(first, proposed),
            "Proposer": _marked(proposed, first),
        }
        if not rows:
            note = "No change to the proposer's reading was worth weighing."
        elif opinion.details:
            note = "Each rival's gain over the proposer's words, in weighted nats. Below 0, only a protected one wins."
        else:
            note = "What each rival gains over the proposer's words, in nats. This trace lacks the weights."
        muted = f'style="color: {colours.muted().name()}"'
        cells = "".join(
            f"<tr><td {muted}><nobr>{name}&nbsp;</nobr></td><td>{text}</td></tr>" for name, text in lines.items()
        )
        self.readings.setText(f"<table>{cells}</table><span {muted}>{note}</span>")

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and self._trace:
            self.show_trace(self._trace)


def _marked(words: list[str], others: list[str]) -> str:
    odd, style = differing(words, others), f"background: {colours.difference().name()}"
    return " ".join(
        f'<span style="{style}">{word}</span>' if n in odd else word for n, word in enumerate(map(html.escape, words))
    )


def _rows(opinion: SecondOpinion, first_pass: str) -> Iterator[tuple[Frames, tuple[str, ...]]]:
    """First the changes that were made and the first pass's own words; then the lattice's other rivals."""
    details = opinion.details
    totals = {place: place.gains.total(details.weights) if details else 0.0 for place in opinion.places}
    places = [*opinion.places, *(details.dismissed if details else ())]
    chief = {
        place for place in places if place.made or not place.rival or f" {place.rival.lower()} " in f" {first_pass} "
    }
    for place in sorted(places, key=lambda each: (each not in chief, each.start, not each.made, -totals.get(each, 0))):
        weighted = [
            gain * weight for gain, weight in zip(place.gains, details.weights if details else (1,) * 4, strict=True)
        ]
        scores = [*map(signed, weighted), signed(sum(weighted)) if details else "–"]
        if place not in totals:  # our own models ruled it out; their scores are made again, over the whole utterance
            scores = [f"≈ {score}" for score in scores]
            scores[2], scores[4] = "not asked", "–"
        if place.made:
            written = "rival (protected)" if details and totals[place] <= 0 else "rival"
        else:
            beaten = any(other.made and other.start <= place.end and place.start <= other.end for other in places)
            written = "another rival" if beaten else "proposer's"
        yield place.start, (place.proposed or "–", place.rival or "–", *scores, written)
