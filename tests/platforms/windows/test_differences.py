"""Where Windows differs from Linux. These need only one kind of PC."""

import shutil
import stat

import pytest

pytestmark = pytest.mark.parametrize("pc", ["without-runtime"], indirect=True)

# Panda3D first, as in a session.
LIBRARIES = "import panda3d.core, onnxruntime, pylsl, torch; print(torch.ones(2).sum().item())"


def test_without_our_runtime_the_libraries_do_not_load(pc):
    """Or else Wine would be hiding what the other tests look for."""
    with pc.start(pc.python, "-I", "-c", LIBRARIES) as bare:
        access_violation = 0xC0000005 % 256
        assert bare.wait() == access_violation or "DLL load failed" in bare.err()


def test_a_worker_gets_the_runtime_from_whichever_package_its_job_is_in(pc):
    code = f"""
from joblib.externals.loky import ProcessPoolExecutor
from bci.samples.filters import __name__ as module
with ProcessPoolExecutor(1) as pool:
    pool.submit(exec, f"import {{module}}; {LIBRARIES}", {{}}).result()
"""
    assert pc.script(code) == "2.0"


def test_an_old_runtime_in_the_system_is_passed_over(pc):
    old = next(pc.installed.glob("env/Lib/site-packages/panda3d/[Mm][Ss][Vv][Cc][Pp]140.dll"))
    shutil.copy(old, pc.system / "msvcp140.dll")
    try:
        assert pc.script(f"import ideomotor; {LIBRARIES}") == "2.0"
    finally:
        (pc.system / "msvcp140.dll").unlink()


def test_openxrs_loader_finds_that_there_is_no_runtime(pc):
    session = ("run", "demo", "--patient", "P1", "--affected", "left", "--rig", "simulated")
    options = ("--display", "openxr", "--data", pc.home / "XR")
    assert "No OpenXR runtime is installed" in pc.ideomotor(*session, *options, expect=2)[1]


def test_nul_is_no_one_and_a_console_is_someone(pc):
    code = """
import subprocess, sys
asking = "from ideomotor.terminal import *; sys.exit(2 * sys.stdin.isatty() + someone_is_typing())"
for how in ({"stdin": subprocess.DEVNULL}, {"creationflags": subprocess.CREATE_NEW_CONSOLE}):
    print(subprocess.call([sys.executable, "-c", asking], **how))
"""
    assert pc.script(code).split() == ["2", "3"]


def test_a_data_folder_outside_the_profile_is_closed_to_others(pc):
    """Wine turns Windows' rules into Linux's modes, which are read here."""
    earlier, new = pc.drive / "Ward data", pc.drive / "New data"
    earlier.mkdir()
    earlier.chmod(0o777)
    code = rf"""
from pathlib import Path
from foundation.folders import keep_private
from records.patients import find_patient
find_patient(Path(r"{pc.windows_path(new)}"), "P1", "left").save()
print([keep_private(Path(r"{pc.windows_path(earlier)}"))], keep_private(Path("C:/")))
"""
    assert pc.script(code).startswith("[''] Other users of this computer may be able to read C:")
    assert [folder.stat().st_mode & stat.S_IRWXO for folder in (earlier, new)] == [0, 0]
    assert (new / "patients/P1/patient.json").is_file()


def test_a_double_click_says_what_is_missing(pc, bundle):
    stick = pc.home / "Downloads" / "Ideomotor & co (1)"
    stick.mkdir(parents=True)

    def double_click():
        return "".join(pc.run("cmd", "/c", "Install Ideomotor.cmd", cwd=stick, expect=1))

    shutil.copy(bundle / "Install Ideomotor.cmd", stick)
    assert "Extract All" in double_click()
    shutil.copytree(
        bundle, stick, dirs_exist_ok=True, ignore=shutil.ignore_patterns("*.whl", "python")
    )
    assert "needs 64-bit Python 3.12, and this PC has none" in double_click()
    (stick / "python").symlink_to(bundle / "python")
    said = double_click()
    assert "is missing or damaged. Copy the bundle again." in said and pc.user in said
    assert pc.ideomotor("--version")[0].startswith("ideomotor ")
