"""The earlier releases, taken from git's history, to run beside this checkout."""

import io
import os
import shutil
import subprocess
import sys
import tarfile

from projects import ROOT, copy_package

# The commit of each, by the format that it stores.
RELEASES = {1: "c8d712f", 2: "0479e18"}


def unpack_release(folder, commit):
    """Returns the folder, or None if this checkout lacks the commit."""
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True)
    if archive.returncode:
        return None
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    return folder


def install(project, source):
    """Give a project the package of a release, or of this checkout, in place of the one that it has."""
    package = project.directory / "dbt_packages" / "btests"
    shutil.rmtree(package)
    copy_package(package, source)


def tune_with(source, project):
    """By the `btests` of a release, or of this checkout."""
    command = [sys.executable, "-m", "btests", "tune", *project.flags]
    subprocess.run(command, env=os.environ | {"PYTHONPATH": str(source / "python")}, check=True, capture_output=True)
