"""The prose of Markdown and HTML, without code, addresses or what is struck out."""

import re
from html.parser import HTMLParser

_NOT_PROSE = {"pre", "code", "script", "style", "title", "template", "svg", "math", "s", "del"}
_BLOCKS = {
    "p", "div", "li", "dt", "dd", "td", "th", "caption", "figcaption", "blockquote", "summary", "section", "article",
    "header", "footer", "table", "ul", "ol", "hr", "pre", "h1", "h2", "h3", "h4", "h5", "h6",
}  # fmt: skip
_ADDRESS = re.compile(r"https?://\S*[^\s.,;:!?)]")
_FRONT_MATTER = re.compile(r"\A(---|\+\+\+) *\n(?=[\w-]+ *[:=]).*?\n(\1|\.\.\.) *(\n|\Z)", re.DOTALL)
_NOTE_OR_TASK_MARK = re.compile(r"^\[\^[\w-]+\]:|\[\^[\w-]+\]|(?<=[-*+] )\[[ xX]\] ", re.MULTILINE)


class _Prose(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.pieces: list[str] = []
        self._open: list[str] = []  # the elements around here that are not prose

    def handle_starttag(self, tag: str, attrs: object) -> None:
        self._open += [tag] * (tag in _NOT_PROSE)
        self.pieces.append("\n\n" if tag in _BLOCKS else "\n" * (tag == "br"))

    def handle_endtag(self, tag: str) -> None:
        if tag in _BLOCKS:  # so that a stray <code> hides one paragraph at most
            self._open = [each for each in self._open if each not in ("code", "s", "del")]
            self.pieces.append("\n\n")
        self._open = [each for each in self._open if each != tag]

    def handle_data(self, data: str) -> None:
        if not self._open:
            after_break = self.pieces[-1:] == ["\n"]
            self.pieces.append(re.sub(r"\s*\n\s*", "\n", data.lstrip() if after_break else data))


def prose_of_html(html: str) -> str:
    parser = _Prose()
    parser.feed(html)
    parser.close()
    paragraphs = re.split(r"\n\s*\n", _ADDRESS.sub("", "".join(parser.pieces)))
    return "".join(f"{each.strip()}\n\n" for each in paragraphs if each.strip())


def prose_of_markdown(text: str) -> str:
    from markdown_it import MarkdownIt

    text = _NOTE_OR_TASK_MARK.sub(lambda mark: "\n" * mark[0].endswith(":"), _FRONT_MATTER.sub("", text))
    return prose_of_html(MarkdownIt("commonmark").enable(["table", "strikethrough"]).render(text))
