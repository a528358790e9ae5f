"""A site adds a stage of review, with its own role and queue, in XML alone."""

import pytest
from webtest import Upload

from etdworkflow.catalog.lists import Queue, queue_items
from etdworkflow.core.bundled import bundled
from etdworkflow.core.errors import NotAllowed, WrongState
from etdworkflow.workflow.drafts import save_information
from tests.support.clients import form_with, summary_of, text_of

STANDARD = (bundled("workflows") / "standard.xml").read_bytes()
WITH_FORMAT_CHECK = STANDARD.replace(b'to="review"', b'to="format"').replace(
    b"</workflow>",
    b"""<role id="formatter" name="Format checker"/>
    <state id="format" name="Format check" role="formatter"/>
    <transition action="claim" from="format" roles="formatter" guards="unclaimed"/>
    <transition action="return" from="format" to="workspace" roles="formatter" guards="commented"/>
    <transition action="approve" from="format" to="review" roles="formatter" label="Fine"/>
    </workflow>""",
)


def upload(browser, xml, **options):
    form = form_with(browser.get("/admin/workflows/"), "file")
    form["file"] = Upload("workflow.xml", xml)
    return form.submit(**options)


def waiting(world, actor):
    return [item.id for item in queue_items(world.site, actor, Queue.WAITING).entries]


def test_the_new_stage_has_its_own_queue_and_earlier_items_finish_the_old_way(world, clients):
    earlier, admin = world.complete(), clients.browser(world.admin)
    preview = upload(admin, WITH_FORMAT_CHECK).follow()
    assert "Added Format check" in text_of(preview)
    assert "Format check" in form_with(preview, "_current").submit().follow().html.svg.text
    formatter = world.person("fiona", "formatter:theses")
    world.submit(earlier)
    later = world.submitted()
    assert (waiting(world, formatter), waiting(world, world.reviewer)) == ([later], [earlier])
    with pytest.raises(NotAllowed):
        world.act(world.reviewer, later, "approve")
    with pytest.raises(WrongState):
        save_information(world.site, world.reviewer, later, {"title": ["Mine"]})

    desk = clients.browser(formatter).get(f"/review/{later}/")
    assert desk.html.find("button", value="approve").text == "Fine"
    form_with(desk, "_submission").submit("_do", value="approve", status=303)
    assert (waiting(world, formatter), set(waiting(world, world.reviewer))) == (
        [],
        {earlier, later},
    )
    assert [world.item(world.archive(id)).workflow_version for id in (earlier, later)] == [1, 2]


def test_a_workflow_that_skips_the_licence_is_refused_in_the_browser(world, clients):
    skipping = STANDARD.replace(b"complete licence-accepted", b"complete")
    ((_link, words),) = summary_of(upload(clients.browser(world.admin), skipping, status=422))
    assert "without its licence" in words
