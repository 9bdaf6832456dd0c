"""`write FOLDER` saves a file of each kind as ordinary libraries make it. `read` then times markitdown on each path on stdin."""

import json
import random
import sys
import time
from pathlib import Path

random.seed(1)
WORDS = ["".join(random.choices("aeioubcdfglmnprst", k=random.randint(2, 9))) for _ in range(5000)]


def words(count: int) -> str:
    return " ".join(random.choices(WORDS, k=count))


def write(folder: Path) -> None:
    import docx
    import openpyxl
    import pptx
    from reportlab.pdfgen.canvas import Canvas

    pdf = Canvas(str(folder / "50 pages.pdf"))
    for _ in range(50):
        for line in range(45):
            pdf.drawString(50, 790 - 16 * line, words(12))
        pdf.showPage()
    pdf.save()

    document = docx.Document()
    for _ in range(100):
        document.add_heading(words(4))
        for _ in range(5):
            document.add_paragraph(words(80))
        for row in document.add_table(4, 3).rows:
            for cell in row.cells:
                cell.text = words(2)
    document.save(folder / "100 sections.docx")

    book = openpyxl.Workbook()
    for row in range(10_000):
        book.active.append([row, words(2), random.random(), words(5), row % 97])
    book.save(folder / "10,000 rows.xlsx")

    slides = pptx.Presentation()
    for _ in range(100):
        slide = slides.slides.add_slide(slides.slide_layouts[1])
        slide.shapes.title.text = words(4)
        slide.placeholders[1].text = "\n".join(words(10) for _ in range(5))
        slide.notes_slide.notes_text_frame.text = words(30)
    slides.save(folder / "100 slides.pptx")


def read() -> None:
    from markitdown import MarkItDown

    reader = MarkItDown()
    for path in sys.stdin:
        started = time.perf_counter()
        text = reader.convert(path.rstrip("\n")).markdown
        print(json.dumps({"ms": 1000 * (time.perf_counter() - started), "chars": len(text)}), flush=True)


if sys.argv[1] == "write":
    write(Path(sys.argv[2]))
else:
    read()
