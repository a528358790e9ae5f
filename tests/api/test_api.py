import hashlib
import re
from urllib.parse import quote

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openapi_spec_validator import validate
from pyramid.interfaces import IRoutesMapper

from tests.support.builders import COMPLETE, pdf


def test_the_description_is_valid_and_has_every_route(clients, description):
    validate(description)
    registry = clients.app.registry
    served = {
        (re.sub(r":[^}]*}", "}", route.pattern), method.lower())
        for route in registry.getUtility(IRoutesMapper).get_routes()
        for method in registry["route methods"][route.name]
        if route.name.startswith("api-") and route.name != "api-description"
    }
    paths = description["paths"].items()
    assert served == {(path, key) for path, entry in paths for key in entry if key != "parameters"}


def test_a_script_takes_a_thesis_all_the_way(world, clients, api):
    student, reviewer, data = world.student, world.reviewer, pdf()
    assert api(student, "GET", "/collections")["collections"][0]["slug"] == "theses"
    item = api(student, "POST", "/items", {"collection": "theses"}, 201)
    at = f"/items/{item['id']}"
    assert (item["schema"], item["actions"], item["bag"]) == (
        {"id": "etd", "version": 1},
        ["submit"],
        None,
    )
    required = {f["id"] for f in api(student, "GET", f"{at}/fields")["fields"] if f["required"]}
    gaps = api(student, "POST", f"{at}/actions/submit", status=422)["errors"]
    assert {gap["field"] for gap in gaps} == required | {"document"}

    item = api(student, "PATCH", at, {"metadata": COMPLETE | {"advisor": ["Specimen, Helen"]}})
    assert item["metadata"]["advisor"] == [{"family": "Specimen", "given": "Helen"}]
    (file,) = api(student, "PUT", f"{at}/files/{quote('thèse 100%.pdf')}?role=document", data)[
        "files"
    ]
    assert (file["name"], file["sha256"]) == ("thèse 100%.pdf", hashlib.sha256(data).hexdigest())
    assert clients.api(student).get(file["url"]).body == data
    embargo = {"until": "2028-01-31", "scope": "files", "reason": "A patent"}
    terms = {"accept": True, "use_licence": "CC-BY-4.0", "embargo": embargo}
    assert api(student, "PUT", f"{at}/licence", terms)["embargo"] == embargo
    assert "until 2028-01-31" in api(student, "GET", f"{at}/licence")["text"]
    assert api(student, "POST", f"{at}/actions/submit")["actions"] == ["recall"]

    assert [each["id"] for each in api(reviewer, "GET", "/queue")["items"]] == [item["id"]]
    api(reviewer, "POST", f"{at}/notes", {"text": "Reading it now."}, 201)
    api(reviewer, "POST", f"{at}/actions/return", {"comment": "Add keywords."})
    assert api(student, "GET", f"{at}/history")["events"][-1]["comment"] == "Add keywords."
    api(student, "POST", f"{at}/actions/submit", {})
    api(reviewer, "PATCH", at, {"metadata": {"extent": ["214 pages"]}})
    assert api(reviewer, "POST", f"{at}/actions/approve")["state"] == "archiving"
    assert "Approved" in api(world.colleague, "POST", f"{at}/actions/approve", status=409)["detail"]
    world.run_jobs()

    item = api(student, "GET", at)
    assert (item["state"], item["bag"]) == ("archive", "20260601-123005-student")
    assert "214 pages" in clients.browser().get(item["url"]).text
    public = api(world.stranger, "GET", at)
    assert ("bag" in public, public["files"], "reason" in public["embargo"]) == (False, [], False)


def test_files_are_described_ordered_replaced_and_removed(world, api):
    me, at = world.student, f"/items/{world.draft()}"
    for name in ("a.txt", "b.txt", "b.txt"):
        files = api(me, "PUT", f"{at}/files/{name}?role=supplemental", b"1")["files"]
    a, b = (f"{at}/stored-files/{file['id']}" for file in files)
    api(me, "PATCH", b, {"description": "Bee", "position": 1})
    files = api(me, "PUT", f"{b}?name=c.txt", b"22")["files"]
    assert [(f["name"], f["description"], f["size"]) for f in files] == [
        ("c.txt", "Bee", 2),
        ("a.txt", "", 1),
    ]
    assert len(api(me, "DELETE", a)["files"]) == 1
    api(me, "DELETE", at, status=204)
    assert api(me, "GET", "/items")["total"] == 0


def test_locked_values_stay_first_and_are_never_doubled(world, api):
    template = {"grantor": ["Ours"], "publisher": ["The Press"]}
    at = f"/items/{world.draft(world.collection('locked', template=template))}"
    sent = {"grantor": ["Theirs", "Ours"], "publisher": ["Forged"]}
    item = api(world.student, "PATCH", at, {"metadata": sent})
    assert item["metadata"] == {"grantor": ["Ours", "Theirs"], "publisher": ["The Press"]}
    assert [each["field"] for each in item["ignored"]] == ["publisher"]
    again = api(world.student, "PATCH", at, {"metadata": item["metadata"]})
    assert (again["metadata"], again["ignored"]) == (item["metadata"], [])


def test_only_an_explicit_null_lifts_an_embargo(world, api):
    me, at = world.student, f"/items/{world.draft()}/licence"
    api(me, "PUT", at, {"embargo": {"until": "2027-01-01"}})
    assert api(me, "PUT", at, {"accept": True})["embargo"]["until"] == "2027-01-01"
    assert api(me, "PUT", at, {"embargo": None})["embargo"] is None


@pytest.mark.parametrize(
    ("method", "tail", "body", "field"),
    [
        ("PATCH", "", b"{not json", ""),
        ("PATCH", "", b"[" * 100_000, ""),
        ("PATCH", "", b"\xff\xfe\xfd", ""),
        ("PATCH", "", [], ""),
        ("PATCH", "", {"metadata": []}, "metadata"),
        ("PATCH", "", {"metadata": {"titel": ["x"]}}, "titel"),
        ("PATCH", "", {"metadata": {"title": "x"}}, "title"),
        ("PATCH", "", {"metadata": {"author": [{"surname": "x"}]}}, "author"),
        ("PUT", "/licence", {"accept": "false"}, "accept"),
        ("PUT", "/licence", {"embarg": {"until": "2027-01-01"}}, "embarg"),
        ("PUT", "/licence", {"embargo": {}}, "embargo.until"),
        ("PUT", "/licence", {"embargo": {"until": "2027-01-01", "scope": "all"}}, "embargo.scope"),
        ("PUT", "/licence", {"use_licence": "GPL"}, "use_licence"),
        ("PUT", "/files/a.pdf", b"x", "role"),
        ("PUT", "/files/a.pdf?role=document", b"not a PDF", "file"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_bad_input_names_its_field_and_changes_nothing(world, api, method, tail, body, field):
    item = world.item(world.draft())
    (error,) = api(world.student, method, f"/items/{item.id}{tail}", body, 422)["errors"]
    assert error["field"] == field
    assert world.item(item.id) == item


@pytest.mark.parametrize("settings", [{"max_upload_size": "1KB", "max_form_size": "1KB"}])
def test_each_kind_of_refusal_has_its_status(world, api):
    me, at = world.student, f"/items/{world.draft()}"
    api(None, "GET", at, status=401)
    api(me, "POST", f"{at}/actions/approve", status=403)
    api(world.stranger, "GET", at, status=404)
    api(me, "POST", f"{at}/actions/sumbit", status=404)
    api(me, "POST", f"{at}/actions/recall", status=409)
    api(me, "PUT", f"{at}/files/big?role=supplemental", bytes(2000), 413)
    api(me, "PATCH", at, {"metadata": {"title": ["x" * 2000]}}, 413)
    api(me, "POST", "/items", {"collection": "nowhere"}, 422)


KEYS = st.sampled_from(
    ["metadata", "title", "author", "family", "date", "language", "embargo", "until", "scope",
     "reason", "accept", "use_licence", "comment", "text", "collection", "\ud800", "\x00"]
)  # fmt: skip
JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=6) | KEYS,
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(KEYS, inner, max_size=2),
    max_leaves=5,
)


@pytest.fixture
def author(world, clients):
    return clients.api(world.student), f"/api/v1/items/{world.draft()}"


@given(key=KEYS, value=JSON)
def test_no_json_is_a_server_error(author, key, value):
    client, at = author
    for method, path, body in (
        ("PATCH", at, {"metadata": {key: [value]}}),
        ("PUT", f"{at}/licence", {key: value}),
        ("PUT", f"{at}/licence", {"embargo": {"until": "2027-01-01", key: value}}),
        ("POST", f"{at}/notes", {"text": value}),
        ("POST", "/api/v1/items", {"collection": value}),
    ):
        assert client.request(path, method=method, json=body, status="*").status_int < 500


def test_a_form_is_not_taken_for_a_file(world, clients):
    path, form = f"/api/v1/items/{world.draft()}/files/a.pdf?role=document", [("f", "a.pdf", pdf())]
    response = clients.api(world.student).put(path, upload_files=form, status=422)
    assert "curl -T" in response.json["detail"]


def test_staff_see_what_a_check_found_after_submission(world, api):
    id = world.complete()
    world.upload(id, "cut.pdf", pdf()[:400], "document")
    at = f"/items/{world.submit(id)}"
    assert api(world.reviewer, "GET", at)["files"][0]["findings"] is None
    world.run_jobs()
    assert api(world.reviewer, "GET", at)["files"][0]["findings"][0]["code"] == "damaged"
