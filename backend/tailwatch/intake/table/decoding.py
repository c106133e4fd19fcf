"""Bytes in any usual encoding, with any line ends, to UTF-8 lines."""

import codecs
import re
from collections.abc import Iterable, Iterator
from itertools import chain

import chardet

from tailwatch.errors import InputError, Problem
from tailwatch.intake import limits
from tailwatch.intake.faults import quoted

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CODE_PAGES = [
    *(f"cp{number}" for number in (1250, 1251, 1252, 1253, 1254, 1255, 1256, 1257, 850, 932, 949)),
    *("mac-roman", "gb18030", "big5"),
]
_WESTERN = set("åäöüéèêëáàâãíìîïóòôõúùûçñæøÅÄÖÜÉÈÁÀÍÓÚÇÑÆØß€£§°½´’–—«»·©®\xa0")
_FOREIGN = {
    rb"%PDF": "a PDF document",
    rb"(?i)\s*<(!doctype|html|\?xml|table)": "a web page or XML file",
    rb'\s*(\[\s*)?\{\s*"': "a JSON document",
}
_SAMPLE_BYTES = 65_536
_STRAY_BYTES = "tailwatch-stray-bytes"


def _as_western(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_STRAY_BYTES, _as_western)


class Decoder:
    """The encoding stays open until a byte outside ASCII turns up, however late that is."""

    def __init__(self, encoding: str | None) -> None:
        self.encoding = encoding
        self.notice: str | None = None
        self.ends_mid_line = False
        self._chosen = encoding is not None
        self._lines_done = 0

    def lines(self, blocks: Iterator[bytes]) -> Iterator[bytes]:
        """Blocks of whole lines, each ending in a line feed."""
        first = next(blocks, b"")
        self.encoding = self.encoding or _declared(first)
        content: Iterable[bytes] = chain([first], blocks)
        wide = (self.encoding or "").startswith(("utf-16", "utf-32"))
        if wide:
            content = self._from_wide(content)
        else:
            _refuse_if_not_text(first[:_SAMPLE_BYTES].removeprefix(codecs.BOM_UTF8))
        for block in self._whole_lines(content):
            if not self._lines_done:
                block = block.removeprefix(codecs.BOM_UTF8)
            yield block if wide or block.isascii() else self._to_utf8(block)
            self._lines_done += block.count(b"\n")

    def _whole_lines(self, content: Iterable[bytes]) -> Iterator[bytes]:
        rest = b""
        for block in content:
            block = rest + block
            # A carriage return at the very end may be half of a Windows line end.
            end = max(block.rfind(b"\n"), block.rfind(b"\r", 0, -1)) + 1
            rest = block[end:]
            if len(rest) > limits.MAX_ROW_BYTES:
                raise limits.too_large(
                    f"a line is longer than {limits.MAX_ROW_BYTES:,} characters, "
                    "so this does not seem to be a table."
                )
            if end:
                yield _line_feeds(block[:end])
        if rest:
            self.ends_mid_line = not rest.endswith(b"\r")
            yield _line_feeds(rest + b"\n")

    def _from_wide(self, content: Iterable[bytes]) -> Iterator[bytes]:
        try:
            for text in codecs.iterdecode(content, str(self.encoding)):
                yield text.encode()
        except UnicodeError:
            raise self._wrong_encoding(None) from None

    def _to_utf8(self, block: bytes) -> bytes:
        try:
            text = block.decode(self.encoding or "utf-8")
            self.encoding = self.encoding or "utf-8"
            return block if self.encoding == "utf-8" else text.encode()
        except UnicodeError as error:
            line = block.count(b"\n", 0, getattr(error, "start", 0))
        if self._chosen or self.encoding not in (None, "utf-8"):
            raise self._wrong_encoding(self._lines_done + line + 1)
        self.encoding = self.encoding or _guess(block, self._lines_done + line + 1)
        try:
            text = block.decode(
                self.encoding, _STRAY_BYTES if self.encoding == "utf-8" else "strict"
            )
        except UnicodeError:
            raise self._wrong_encoding(self._lines_done + line + 1) from None
        word = re.search(r"\w{0,20}[^\x00-\x7f][\w ]{0,20}", text.split("\n", line + 1)[line])
        reading = "UTF-8 with some Windows letters" if self.encoding == "utf-8" else self.encoding
        self.notice = self.notice or (
            f"The file was read as {reading}, which gives {quoted(word[0] if word else '')} on "
            f"line {self._lines_done + line + 1}. If that looks wrong, set the option encoding."
        )
        return text.encode()

    def _wrong_encoding(self, row: int | None) -> InputError:
        return InputError(
            Problem(
                cause=f"the text is not valid {self.encoding}: the file is damaged or has another "
                'encoding. Set the option encoding, or save the file as "CSV UTF-8".',
                code="encoding",
                row=row,
                option="encoding",
                choices=("utf-8", "cp1252", "cp1250", "cp1251", "cp1257", "utf-16", "mac-roman"),
            )
        )


def _line_feeds(block: bytes) -> bytes:
    return block.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in block else block


def _declared(start: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    even, odd = start[:400:2], start[1:400:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > 0.7 * len(zeros) and 0 not in letters:
            return encoding
    return None


def _refuse_if_not_text(sample: bytes) -> None:
    kind = next((name for start, name in _FOREIGN.items() if re.match(start, sample)), None)
    if not kind and len(re.findall(rb"[\x01-\x08\x0e-\x19]", sample)) > 0.01 * len(sample):
        kind = "neither text nor a workbook"
    if kind:
        cause = f"the file is {kind}. Save the table as CSV, xlsx, xls, ods or Parquet."
        raise InputError(Problem(cause=cause, code="not_a_table"))


def _guess(block: bytes, row: int) -> str:
    """Detectors take short Swedish text for Polish, so Western letters are tried first."""
    sample = b"\n".join([line for line in block.split(b"\n") if not line.isascii()][:2000])
    as_utf8 = sample.decode("utf-8", "replace")
    broken = as_utf8.count("\ufffd")
    if len(re.findall("[^\0-\x7f]", as_utf8)) >= 2 * broken or re.search(
        rb"[a-z]\xc3[\xa0-\xbc][a-z]", sample
    ):
        return "utf-8"
    western = sample.decode("cp1252", "replace")
    letters = re.findall("[^\0-\x7f]", western)
    usual = sum(letter in _WESTERN for letter in letters)
    if usual >= 0.95 * len(letters) and not re.search("[^\0-\x7f]{4}", western):
        return "cp1252"
    guesses = chardet.detect_all(sample, ignore_threshold=True, include_encodings=_CODE_PAGES)
    ranked = [codecs.lookup(each["encoding"] or "cp1252").name for each in guesses]
    if len(ranked) == 1 or guesses[0]["confidence"] > 2 * guesses[1]["confidence"]:
        return ranked[0]
    choices = tuple(dict.fromkeys([*ranked, *_CODE_PAGES]))
    raise InputError(
        Problem(
            cause="the file is not UTF-8, and its letters do not show which code page it has. Set "
            f'the option encoding (perhaps {" or ".join(choices[:3])}), or save it as "CSV UTF-8".',
            code="encoding",
            row=row,
            option="encoding",
            choices=choices,
        )
    )
