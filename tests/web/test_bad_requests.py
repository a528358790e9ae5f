import io

import pytest
from hypothesis import given
from hypothesis import settings as examples
from hypothesis import strategies as st
from webob import Request

from etdworkflow.workspace import notes
from tests.support.clients import csrf_token, form_with, text_of

MARKERS = st.tuples(
    st.sampled_from(["__start__", "__end__"]),
    st.builds(
        "{}:{}".format,
        st.sampled_from(["metadata", "title", "author", "value", "level", ""]),
        st.sampled_from(["mapping", "sequence", "rename", "ignore", ""]),
    ),
)
NAMES = (
    "metadata", "title", "author", "family", "_row", "_do", "_seen", "_submission", "comment",
    "text", "withhold", "use_licence", "embargo.until", "embargo.scope", "collection", "name",
)  # fmt: skip
WORDS = ("yes", "add:author", "remove:title:7", "title=000000000000", "\x00", "9" * 30)
CONTROLS = st.tuples(st.sampled_from(NAMES), st.text(max_size=8) | st.sampled_from(WORDS))


@examples(max_examples=60)
@given(controls=st.lists(MARKERS | CONTROLS, max_size=10))
def test_no_arrangement_of_controls_is_a_server_error(posting_places, controls):
    browser, token, paths = posting_places
    for path in paths:
        assert browser.post(path, [("csrf_token", token), *controls], status="*").status_int < 500


@pytest.fixture
def posting_places(world, clients):
    draft, browser = world.draft(author=world.admin), clients.browser(world.admin)
    paths = [f"/items/{draft}/{part}" for part in ("information", "licence", "notes")]
    paths += [f"/review/{world.submitted()}/", "/submissions", "/admin/collections/theses/template"]
    return browser, csrf_token(browser), paths


@pytest.mark.parametrize(
    ("path", "status"),
    [
        ("/%FF", 400),
        ("/api/v1/items/%FF", 400),
        ("/?page=%FF", 200),
        ("/?page=" + "9" * 5000, 200),
        ("/review/?collection=%00&show=%00", 200),
        ("/admin/people/?q=%00%25", 200),
        ("/admin/people/%00/", 404),
        ("/admin/schemas/%00/", 404),
        ("/admin/schemas/etd/9.xml", 404),
        ("/works/bbbbbbbbbb/", 404),
        ("/works/bbbbbbbbbb", 308),
        ("/static/nothing", 404),
    ],
    ids=lambda value: str(value)[:30],
)
def test_an_odd_address_gets_a_proper_answer(world, clients, path, status):
    request = Request.blank(path, clients.api(world.admin).extra_environ)
    assert request.get_response(clients.app).status_int == status


def test_another_applications_broken_cookie_does_no_harm(clients):
    clients.browser().get("/sign-in", headers={"Cookie": 'other="\\377\xff"; ;='}, status=200)


@pytest.mark.parametrize("settings", [{"max_form_size": "1KB"}])
def test_a_form_past_its_limit_is_refused(world, clients):
    form = form_with(clients.browser(world.student).get(f"/items/{world.draft()}/notes"), "text")
    form["text"] = "x" * 2000
    assert "limit of 1 KB" in text_of(form.submit(status=413))


def test_an_upload_that_is_cut_off_is_not_kept(world, clients):
    id = world.draft()
    request = Request.blank(f"/api/v1/items/{id}/files/a.txt?role=supplemental", method="PUT")
    request.environ.update(clients.api(world.student).extra_environ, CONTENT_LENGTH="100")
    request.environ["wsgi.input"] = io.BytesIO(b"only part")
    assert request.get_response(clients.app).status_int == 400
    assert (world.item(id).files, world.in_uploads()) == ((), [])


def test_a_multipart_body_without_its_end_is_not_kept(world, clients):
    id, browser = world.draft(), clients.browser(world.student)
    kind, body = browser.encode_multipart(
        [("csrf_token", csrf_token(browser))], [("supplemental", "a.txt", b"x" * 500)]
    )
    path = f"/items/{id}/upload/supplemental"
    page = browser.request(path, method="POST", body=body[:-200], content_type=kind, status=400)
    assert "cut off" in text_of(page)
    assert world.in_uploads() == []


def test_a_fault_of_ours_shows_what_was_typed_and_nothing_of_the_fault(world, clients, monkeypatch):
    monkeypatch.setattr(notes, "add_note", lambda *_arguments: 1 / 0)
    form = form_with(clients.browser(world.student).get(f"/items/{world.draft()}/notes"), "text")
    form["text"] = "Precious words"
    page = form.submit(status=500)
    assert page.html.find(id="typed").text == "Text: Precious words"
    assert "ZeroDivision" not in page.text
