"""Another program to type into: `typing_target.py KIND FILE`. Once it is ready, FILE always holds its text."""

import sys
import tty
from pathlib import Path

KIND, FILE = sys.argv[1], Path(sys.argv[2])


def keep(text):
    FILE.with_suffix(".new").write_text(text, "utf-8")
    FILE.with_suffix(".new").replace(FILE)


def qt():
    from PySide6.QtCore import QTimer
    from PySide6.QtWidgets import QApplication, QPlainTextEdit

    application, editor = QApplication(), QPlainTextEdit(windowTitle=FILE.name)
    editor.textChanged.connect(lambda: keep(editor.toPlainText()))
    editor.show()
    QTimer.singleShot(0, lambda: keep(""))
    application.exec()


def gtk():
    import gi

    gi.require_version("Gtk", f"{KIND[-1]}.0")
    from gi.repository import GLib, Gtk

    window, view = Gtk.Window(title=FILE.name, default_width=400, default_height=300), Gtk.TextView(visible=True)
    (window.add if KIND == "gtk3" else window.set_child)(view)
    view.get_buffer().connect("changed", lambda buffer: keep(buffer.props.text))
    window.present()
    GLib.idle_add(keep, "")
    GLib.MainLoop().run()


def terminal():
    tty.setraw(sys.stdin)
    keep(text := "")
    while key := sys.stdin.read(1):
        keep(text := text[:-1] if key in "\b\x7f" else text + key.replace("\r", "\n"))


if __name__ == "__main__":
    {"qt": qt, "gtk3": gtk, "gtk4": gtk, "xterm": terminal}[KIND]()
