"""Making reports and progress pages. These run in a worker, which alone imports the analysis."""

import io
from contextlib import redirect_stderr
from pathlib import Path

from ideomotor.commands.recordings import report_on
from records.patients import Patient
from records.recorder import RECORDING
from records.sessions import DETAILS


def write_report(folder: Path) -> None:
    """Unless it is newer than the session's recording and answers."""
    report = folder / "report.html"
    sources = (path for path in (folder / DETAILS, folder / RECORDING) if path.is_file())
    if not report.is_file() or any(s.stat().st_mtime > report.stat().st_mtime for s in sources):
        with redirect_stderr(io.StringIO()):  # a patient's results belong on the page alone
            report_on(folder)


def write_progress(patient: Patient, origin: str | None) -> str:
    """Returns the origin of the sessions that it shows."""
    from analysis.progress.course import follow_course
    from analysis.progress.pages import write_pages

    course = follow_course(patient, origin)
    write_pages(course, patient.folder)
    return course.origin
