"""Keeps the tests out of the user's folder, and the locks of tests that run at once apart."""

import os

import pytest


@pytest.fixture(scope="session", autouse=True)
def own_folders(tmp_path_factory):
    os.environ["XDG_CONFIG_HOME"] = str(tmp_path_factory.mktemp("config"))
    os.environ["GHOSTPHASE_LOCK_FOLDER"] = str(tmp_path_factory.mktemp("locks"))
