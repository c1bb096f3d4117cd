"""What differs in a container, simulated. `.ci/replay-dockerfile` runs the Dockerfile itself."""

import errno
import io
import ipaddress
import os
import re
import sys
import tempfile
from pathlib import Path

import pytest
import yaml

from app import kernel_cache
from app.settings import Settings
from app.store.backup import backup, restore
from solver.errors import InputError
from tests.app.support import ROOT, add_study, make_settings

COMPOSE = yaml.safe_load((ROOT / "compose.yaml").read_text("utf-8"))


def refuse(monkeypatch, method, *places):
    """File modes do not stop root, who runs the tests in CI."""
    real = getattr(Path, method)

    def attempt(path, *arguments, **options):
        if any(map(path.is_relative_to, places)):
            raise PermissionError(errno.EACCES, "Permission denied", str(path))
        return real(path, *arguments, **options)

    monkeypatch.setattr(Path, method, attempt)


def test_compose_passes_on_every_setting_that_the_image_does_not_fix():
    names = {*map(str.upper, Settings.model_fields), "LIBRARY"} - {"DATA_DIR", "HOST", "PORT"}
    assert set(COMPOSE["services"]["server"]["environment"]) == {f"KEELWATT_{n}" for n in names}
    assert "KEELWATT_LIBRARY" in COMPOSE["services"]["worker"]["environment"]


def test_the_manuals_proxy_address_is_the_gateway_and_another_is_logged_once(make_server, caplog):
    (network,) = COMPOSE["networks"]["default"]["ipam"]["config"]
    subnet, gateway = (re.sub(r"\$\{\w+:-(.*)}", r"\1", network[k]) for k in ("subnet", "gateway"))
    assert ipaddress.ip_address(gateway) in ipaddress.ip_network(subnet)
    assert f"KEELWATT_TRUSTED_PROXIES={gateway}" in (ROOT / "docs/deployment.md").read_text("utf-8")

    def statuses(**settings):
        client = make_server(host="0.0.0.0", proxy_user_header="X-User", **settings).test_client()
        sent = {"headers": {"X-User": "Ann"}, "environ_base": {"REMOTE_ADDR": gateway}}
        return {
            client.post("/api/studies?name=a.yaml", data="{}", **sent).status_code for _ in "12"
        }

    assert statuses(trusted_proxies=gateway) == {200}
    assert caplog.messages == []
    assert statuses() == {401}
    (message,) = caplog.messages
    assert gateway in message and "KEELWATT_TRUSTED_PROXIES" in message


def test_a_backup_of_another_owner_is_restored_from_the_input(open_store, tmp_path, monkeypatch):
    add_study(open_store())
    backup(make_settings(tmp_path / "data"), path := tmp_path / "backup.zip")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(path.read_bytes())))
    refuse(monkeypatch, "open", path)
    with pytest.raises(InputError, match="restore - <"):
        restore(make_settings(tmp_path / "new"), path)
    assert restore(make_settings(tmp_path / "new"), Path("-")) == 1


@pytest.fixture
def choose_cache(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "home"))

    def choose(given, *read_only):
        monkeypatch.setenv("NUMBA_CACHE_DIR", str(given))
        refuse(monkeypatch, "touch", *read_only)
        kernel_cache.choose_kernel_cache()
        return os.environ["NUMBA_CACHE_DIR"]

    return choose


def test_another_user_gets_a_private_copy_of_the_images_kernels(choose_cache, tmp_path, capsys):
    (image := tmp_path / "kernels").joinpath("dp_1").mkdir(parents=True)
    (image / "dp_1/forward.nbi").write_bytes(b"index")
    assert choose_cache(image) == str(image)
    copy = Path(choose_cache(image, image))
    assert copy != image and copy.stat().st_mode & 0o077 == 0
    assert (copy / "dp_1/forward.nbi").read_bytes() == b"index"
    assert capsys.readouterr().err == ""


def test_a_read_only_install_uses_the_home_folder_or_else_warns(choose_cache, tmp_path, capsys):
    assert choose_cache("") == ""
    assert choose_cache("", ROOT) == str(tmp_path / "home/keelwatt-kernels")
    assert capsys.readouterr().err == ""
    assert Path(choose_cache("", ROOT, tmp_path / "home")).parent == tmp_path
    assert "NUMBA_CACHE_DIR" in capsys.readouterr().err
