"""From a file's bytes to its lines."""

import codecs
import re

# The UTF-32 marks come first, since one of them begins with a UTF-16 mark.
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
OLD_EXCEL = b"\xd0\xcf\x11\xe0"
INSPECTED = 4096  # bytes
# Invisible characters, DOS's end-of-file mark, and the spaces and minus signs of typesetting.
PLAIN = str.maketrans(
    dict.fromkeys("\ufeff\u200b\u200e\u200f\u2060\x1a", "")
    | dict.fromkeys("\xa0\u2007\u2009\u202f\u3000\x0c", " ")
    | dict.fromkeys("\u2212\u2013", "-")
    | {chr(code + 0xFEE0): chr(code) for code in range(0x21, 0x7F)}  # full-width forms
)
# Bytes that are not UTF-8 are read as Windows-1252, which includes Latin-1. Numbers are the same in
# every code page, so only a column's name can come out wrong.
WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
OPEN_QUOTE = re.compile(r'(?:^|[,;\t|])"(?:[^"]|"")*$')
CLOSING_QUOTE = re.compile(r'(?:[^"]|"")*"(?:$|[,;\t|])')
LONGEST_CELL = 20  # lines


def _encoding(content: bytes) -> str:
    for mark, encoding in MARKS.items():
        if content.startswith(mark):
            return encoding
    head = content[:INSPECTED]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 > 8 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def read_lines(content: bytes, name: str) -> list[str]:
    """Decode a text file, whatever its line ends."""
    if content.startswith(OLD_EXCEL):
        raise ValueError(f"{name} is an Excel workbook of the old kind; save it as .xlsx or CSV")
    encoding = _encoding(content)
    try:
        text = content.decode(encoding, "surrogateescape" if encoding == "utf-8" else "strict")
    except UnicodeDecodeError as error:
        line = content[: error.start].decode(encoding, "replace").count("\n") + 1
        raise ValueError(
            f"{name}, line {line}: the text is not valid {encoding}; save the file again"
        ) from None
    text = text.rstrip("\0").translate(WESTERN)
    if "\0" in text:
        raise ValueError(f"{name} is not a text file; save it as CSV")
    lines = re.split(r"\r*\n|\r", text.translate(PLAIN))
    return _join_quoted(lines) if '"' in text else lines


def _join_quoted(lines: list[str]) -> list[str]:
    """Move the rest of a quoted cell up to its first line; the others keep their numbers."""
    for i, line in enumerate(lines):
        if line.count('"') % 2 and OPEN_QUOTE.search(line):
            for j in range(i + 1, min(i + LONGEST_CELL, len(lines))):
                if lines[j].count('"') % 2:
                    if CLOSING_QUOTE.match(lines[j]):
                        lines[i : j + 1] = [" ".join(lines[i : j + 1])] + [""] * (j - i)
                    break
    return lines
