import re

import soundfile
from click.testing import CliRunner

from app.wizard.prompts import shipped_prompts
from recognizer.acoustic.model_file import load_model
from recognizer.pipeline.engine import Engine
from recognizer.recipes import seed
from recognizer.text.spoken import spoken_sentences
from recognizer.text.word_errors import word_errors
from tests.support.speech import SENTENCE, finals, speak, spoken, text_in


def test_the_recipe_makes_a_model_from_nothing_and_resumes(engine, tmp_path):
    (folder := tmp_path / "corpus" / "1" / "2").mkdir(parents=True)
    lines = [f"1-2-{n} {' '.join(spoken_sentences(text)[0]).upper()}" for n, text in enumerate(shipped_prompts()[:70])]
    (folder / "1-2.trans.txt").write_text("\n".join(lines))
    for n, text in enumerate(shipped_prompts()[:70]):
        soundfile.write(folder / f"1-2-{n}.flac", speak(text), 16_000)
    arguments = [str(tmp_path / name) for name in ("corpus", "work", "seed.npz")] + ["--epochs", "0", "--conditional"]
    first, second = (CliRunner().invoke(seed.main, arguments, catch_exceptions=False) for _ in range(2))
    assert first.exit_code == second.exit_code == 0
    assert "Triphones" in first.output and "Triphones" not in second.output
    assert re.search(r"^the \d+ DH AH$", (tmp_path / "work" / "variants.txt").read_text(), re.MULTILINE)
    model = load_model(tmp_path / "seed.npz")
    heard = text_in(finals(Engine(model, engine.lexicon, engine.options), spoken(SENTENCE)))
    assert model.streams[1].slopes is not None and word_errors(SENTENCE.split(), heard.split()) <= 3
