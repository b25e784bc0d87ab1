# The PyInstaller recipe: `pyinstaller packaging/starling.spec` makes dist/starling/.
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

from recognizer.language.dictionary import packaged_file

root = Path(SPECPATH).parent
english = [(str(packaged_file(name)), "pocketsphinx/model/en-us") for name in ("cmudict-en-us.dict", "en-us.lm.bin")]
offers = collect_data_files("recognizer", includes=["**/*.pyi"])
analysis = Analysis(
    [str(root / "app" / "__main__.py")],
    pathex=[str(root)],
    datas=[(str(root / "resources"), "recognizer/resources"), *english, *offers, *copy_metadata("starling", recursive=True)],
    hiddenimports=[*collect_submodules("recognizer"), *collect_submodules("av"), "pynput.keyboard._xorg", "pynput.mouse._xorg"],
    excludes=["torch", "pocketsphinx", "tkinter", "mypy", "pytest", "hypothesis"],
    # numba caches only what has a source file, and our caches are keyed on the source.
    module_collection_mode={"recognizer": "py"},
)
program = EXE(PYZ(analysis.pure), analysis.scripts, exclude_binaries=True, name="starling")
COLLECT(program, analysis.binaries, analysis.datas, name="starling")
