import io
import os
import time

import pytest

import wagerigidity as wr
from wagerigidity.components.application import create_app
from wagerigidity.components.server import uploads as uploads_module
from wagerigidity.components.server.uploads import Uploads
from wagerigidity.data import limits


def test_uploads_are_private_and_expire_with_their_results(tmp_path, monkeypatch):
    forgotten = []
    store = Uploads(tmp_path, forgotten.append)
    upload = store.receive("ann", "C:\\pay\\../wages\n.csv", io.BytesIO(b"abc"), 3)
    upload.derive("key")
    assert (store.get("ann", upload.id).name, upload.path.read_bytes(), store.of("bob")) == ("wages.csv", b"abc", [])
    for name in (upload.id, f"../{upload.folder.parent.name}/{upload.id}"):
        with pytest.raises(wr.InputError, match="not here"):
            store.get("bob", name)
    store.sweep()
    assert upload.path.exists()
    os.utime(upload.path, (0, time.time() - uploads_module.KEPT_SECONDS - 1))
    store.sweep()
    assert forgotten == ["key"] and not list(tmp_path.glob("*/*"))


def test_an_upload_that_is_cut_short_leaves_nothing(tmp_path):
    with pytest.raises(wr.InputError, match="cut short"):
        Uploads(tmp_path, print).receive("ann", "a.csv", io.BytesIO(b"abc"), 10)
    assert not list(tmp_path.glob("*/*"))


def test_the_upload_route_refuses_what_it_should(tmp_path, monkeypatch):
    server = create_app(tmp_path).server
    server.extensions["workspace"].close()
    client, named = server.test_client(), {"X-File-Name": "a.csv"}
    assert "HttpOnly" in client.get("/").headers["Set-Cookie"]
    assert client.post("/uploads", data=b"abc").status_code == 400
    assert len(client.post("/uploads", data=b"abc", headers=named).json["id"]) == 16
    monkeypatch.setattr(limits, "UPLOAD_BYTES", 2)
    assert "The limit is 2 bytes" in client.post("/uploads", data=b"abc", headers=named).json["error"]
    assert os.name == "nt" or (tmp_path / "cache").stat().st_mode & 0o077 == 0
