from base64 import b64decode
from dataclasses import replace

import pytest

from etdworkflow.accounts.admin_log import list_changes
from etdworkflow.app.sites import connect
from etdworkflow.configuration.look import LookChoices, remove_logo, set_logo, set_look
from etdworkflow.core.errors import InvalidInput, NotAllowed
from etdworkflow.look.colours import accent_colour
from etdworkflow.look.current import FRESH_SECONDS, current_look, read_look
from etdworkflow.look.logos import MAX_LOGO_SIZE, checked_logo
from etdworkflow.look.tables import SiteLook
from tests.support.clients import Clients

PNG = b64decode(
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGNgAAAAAgABSK+kcQAAAABJRU5ErkJggg=="
)


def svg(inner):
    return f'<svg xmlns="http://www.w3.org/2000/svg">{inner}</svg>'.encode()


@pytest.fixture
def other_process(site):
    other = connect(site.settings, site.clock)
    yield other
    other.database.close()


def test_a_change_shows_here_at_once_and_elsewhere_shortly(world, site, other_process):
    before = current_look(site).site_name
    assert current_look(other_process).site_name == before
    set_look(site, world.admin, LookChoices("Scholar"))
    assert [current_look(each).site_name for each in (site, other_process)] == ["Scholar", before]
    world.clock.advance(seconds=FRESH_SECONDS)
    assert current_look(other_process).site_name == "Scholar"


def test_any_process_serves_the_assets_of_a_new_page(world, clients, other_process):
    elsewhere = Clients(other_process).browser()
    elsewhere.get("/")
    set_look(world.site, world.admin, LookChoices(accent_colour="046"))
    set_logo(world.site, world.admin, PNG)
    page = clients.browser().get("/").html
    assert "--accent: #004466" in elsewhere.get(page.select("link[rel=stylesheet]")[1]["href"]).text
    assert elsewhere.get(page.select_one(".brand img")["src"]).body == PNG


@pytest.mark.parametrize("settings", [{"institution": "Old College", "accent_colour": "#ffcc00"}])
def test_what_is_left_alone_follows_the_settings(world, site):
    set_look(site, world.admin, LookChoices(site.settings.site_name, "", "#ffcc00"))
    changed = replace(site.settings, site_name="New", accent_colour="#000000")
    look = read_look(replace(site, settings=changed))
    assert (look.site_name, look.accent_colour, look.institution) == ("New", "#000000", "")


def test_changes_are_logged_and_only_admins_make_them(world, site):
    for change, *given in (set_look, LookChoices("Scholar")), (set_logo, PNG), (remove_logo,):
        with pytest.raises(NotAllowed):
            change(site, world.reviewer, *given)
        change(site, world.admin, *given)
    set_look(site, world.admin, LookChoices("Scholar"))
    log = list_changes(site, world.admin).entries
    assert [entry.text for entry in log if entry.actor_username == "admin"] == [
        "Removed the logo.",
        "Uploaded a logo.",
        "Set the site's name to “Scholar”.",
    ]


def test_the_bag_names_the_institution_of_that_moment(world, other_process):
    id = world.submitted()
    current_look(world.site)
    set_look(other_process, world.admin, LookChoices(institution="Université du Nord"))
    info = (world.bag(world.archive(id)) / "bag-info.txt").read_text("utf-8")
    assert "Source-Organization: Université du Nord\n" in info


def test_the_last_look_outlives_the_database(world, site):
    set_look(site, world.admin, LookChoices("Scholar"))
    SiteLook.__table__.drop(site.database.engine)
    world.clock.advance(seconds=FRESH_SECONDS)
    assert current_look(site).site_name == "Scholar"


def test_a_pale_colour_is_refused_with_a_shade_that_will_do():
    with pytest.raises(ValueError, match=r"too pale for white text.* 1\.5 to 1") as refusal:
        accent_colour("#FFCC00")
    shade = str(refusal.value)[-8:-1]
    assert accent_colour(shade) == shade


@pytest.mark.parametrize("text", ["red", "#12345", "#000;}a{", "#٠٠٠"])
def test_only_a_colour_reaches_the_style_sheet(text):
    with pytest.raises(ValueError, match="such as"):
        accent_colour(text)


def test_a_logo_is_known_by_its_bytes():
    assert checked_logo(PNG).content_type == "image/png"
    drawing = svg('<style>a{fill:red}</style><use href="#a"/>')
    logo = checked_logo(b'<?xml-stylesheet href="a.xsl"?>' + drawing)
    assert (logo.content_type, logo.data) == ("image/svg+xml", drawing)


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (b"", "not a PNG"),
        (b"<html><script/></html>", "not a PNG"),
        (b"%PDF-1.7\n\xe2\xe3\x00", "not a PNG"),
        (PNG[:40], "cut off"),
        (PNG + bytes(MAX_LOGO_SIZE), "up to 1 MB"),
        (svg("<script>run()</script>"), "“script”"),
        (svg('<g onload="run()"/>'), "“onload”"),
        (svg('<a href="javascript:run()"/>'), "“href”"),
        (svg("<foreignObject/>"), "“foreignObject”"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_anything_else_is_refused(data, reason):
    with pytest.raises(InvalidInput, match=reason):
        checked_logo(data)
