import io
import os
import time

import pytest

import wagerigidity as wr
from wagerigidity.components.application import create_app
from wagerigidity.components.server import uploads as uploads_module
from wagerigidity.components.server.uploads import Uploads
from wagerigidity.components.server.workspace import SMALL_BODY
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


def test_a_request_that_is_no_upload_must_be_small(tmp_path):
    server = create_app(tmp_path).server
    server.extensions["workspace"].close()
    client = server.test_client()
    assert client.post("/_dash-update-component", json={"padding": "x" * SMALL_BODY}).status_code == 413
    assert client.post("/uploads", data=bytes(2 * SMALL_BODY), headers={"X-File-Name": "a"}).status_code == 200


@pytest.mark.parametrize("size", [6000, None], ids=["of known size", "in chunks"])
def test_all_visitors_share_one_quota(tmp_path, size):
    store = Uploads(tmp_path, print, quota=10_000)
    first = store.receive("ann", "a.csv", io.BytesIO(bytes(6000)), size)
    assert first.path.stat().st_size == 6000
    with pytest.raises(wr.InputError, match="no room for this one"):
        store.receive("bob", "b.csv", io.BytesIO(bytes(6000)), size)
    assert list(tmp_path.glob("*/*")) == [first.folder]
    store.delete(first.folder)
    assert store.receive("bob", "b.csv", io.BytesIO(bytes(6000)), size).path.exists()


def test_an_upload_under_way_has_its_room_already(tmp_path):
    under_way = Uploads(tmp_path, print, quota=10_000).begin(6000)
    with pytest.raises(wr.InputError, match="no room"):
        Uploads(tmp_path, print, quota=10_000).begin(6000)
    under_way.discard()


def test_files_that_join_an_upload_keep_their_names_and_stay_in_its_folder(tmp_path):
    store = Uploads(tmp_path, print)
    first = store.receive("ann", "pay 2015.csv", io.BytesIO(b"a"), 1)
    for name in ("../../pay 2016.csv", ".."):
        joined = store.receive("ann", name, io.BytesIO(b"b"), 1, joining=first.id)
    assert (joined.id, joined.name) == (first.id, "pay 2015.csv and 2 more")
    assert sorted(path.name for path in joined.path.iterdir()) == ["--", "pay 2015.csv", "pay 2016.csv"]
    for visitor, message in (("ann", "Two of the files are called"), ("bob", "not here")):
        with pytest.raises(wr.InputError, match=message):
            store.receive(visitor, "PAY 2015.csv", io.BytesIO(b"c"), 1, joining=first.id)
